package cli_test

import (
	"encoding/xml"
	"os"
	"strings"
	"testing"
)

func TestReadmePictureIsCurrent(t *testing.T) {
	const command, path = "replay space/stale-pieces --format svg", "docs/failing-run.svg"
	drawn := expect(t, command, 1, "culprit").stdout
	if err := xml.Unmarshal([]byte(drawn), new(struct{})); err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile("../"+path, []byte(drawn), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if string(must(os.ReadFile("../"+path))) != drawn {
		t.Errorf("%s is stale: run go test ./cli -run Picture -update, and see that the README still describes it", path)
	}
	if readme := string(must(os.ReadFile("../README.md"))); !strings.Contains(readme, "("+path+")") || !strings.Contains(readme, command) {
		t.Error("the README does not show the picture with its command")
	}
}

package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/regspec/regspec/internal/files"
)

// table has the lines printed since the last header.
var table []string

func header(columns ...string) {
	fmt.Println()
	table = nil
	row(columns...)
	line(strings.Repeat("|---", len(columns)) + "|")
}

func row(cells ...string) { line("| " + strings.Join(cells, " | ") + " |") }

func line(text string) {
	fmt.Println(text)
	table = append(table, text+"\n")
}

// replaceInManual puts the table in the place of the one with its header.
func replaceInManual() error {
	old := regexp.MustCompile(regexp.QuoteMeta(table[0]) + `(\|.*\n)*`)
	for _, path := range []string{"../../docs/running.md", "../../docs/choosing.md"} {
		page, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		if old.Match(page) {
			return files.Write(path, old.ReplaceAllLiteral(page, []byte(strings.Join(table, ""))))
		}
	}
	return fmt.Errorf("the manual has no table with the header %s", table[0])
}

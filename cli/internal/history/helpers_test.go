package history

import (
	"fmt"
	"strings"
	"testing"

	"github.com/regspec/regspec/invariants"
)

// read reads a text with flags such as "keys=pairs" or "field=time=wall".
func read(text string, flags ...string) (*File, error) {
	var s Settings
	for _, flag := range flags {
		switch name, value, _ := strings.Cut(flag, "="); name {
		case "field":
			s.Fields = append(s.Fields, value)
		case "word":
			s.Words = append(s.Words, value)
		default:
			*map[string]*string{"order": &s.Order, "keys": &s.Keys, "initial": &s.Initial, "deleted": &s.Deleted}[name] = value
		}
	}
	reader, err := NewReader(s, 0)
	if err != nil {
		return nil, err
	}
	return reader.Read(strings.NewReader(text))
}

// spell lists a file's operations with their places in time, each key apart.
func spell(f *File) string {
	var registers []string
	for _, register := range f.registers {
		var ops []string
		for _, op := range register.ops {
			client, times := op.Client, fmt.Sprintf("%d-%d", op.Call, op.Return)
			if op.Client = ""; op.Return == invariants.Unfinished {
				times = fmt.Sprintf("%d-", op.Call)
			}
			ops = append(ops, strings.TrimSpace(fmt.Sprint(client, " ", op, " ", times)))
		}
		if register.key != absent {
			registers = append(registers, fmt.Sprint(register.key, ": ", strings.Join(ops, ", ")))
		} else {
			registers = append(registers, strings.Join(ops, ", "))
		}
	}
	return f.values.expand(strings.Join(registers, "; "))
}

// reading is a file with the operations that it has, or with "!" and a part of its refusal.
type reading struct{ text, flags, want string }

func checkReadings(t *testing.T, cases map[string]reading) {
	t.Helper()
	for name, c := range cases {
		file, err := read(c.text, strings.Fields(c.flags)...)
		if err == nil {
			_, err = file.Judge("", Options{})
		}
		switch refusal, refused := strings.CutPrefix(c.want, "!"); {
		case err != nil && (!refused || !strings.Contains(err.Error(), refusal)):
			t.Errorf("%s:\n got %v\nwant %s", name, err, c.want)
		case err == nil && spell(file) != c.want:
			t.Errorf("%s:\n got %s\nwant %s", name, spell(file), c.want)
		}
	}
}

func mustJudge(t *testing.T, text string, options Options, flags ...string) Report {
	t.Helper()
	report, err := mustRead(t, text, flags...).Judge("run.log", options)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func mustRead(t *testing.T, text string, flags ...string) *File {
	t.Helper()
	file, err := read(text, flags...)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return file
}

package proofs

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/internal/files"
)

// program identifies the running code, so that no other code's result is reused.
var program = sync.OnceValue(func() string {
	hash := sha256.New()
	path, err := os.Executable()
	if err != nil {
		return rand.Text()
	}
	file, err := os.Open(path)
	if err != nil {
		return rand.Text()
	}
	defer file.Close()
	if _, err := io.Copy(hash, file); err != nil {
		return rand.Text()
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:12])
})

// savedJob is the file of one finished job.
type savedJob struct {
	Format  int    `json:"format"`
	Program string `json:"program"`
	Job     string `json:"job"`
	Findings
}

// identity has everything that decides a job's result, besides the program.
func (j *job) identity() string {
	identity := fmt.Sprint(j.key, j.origin.Properties, j.situations)
	if j.check.Enumerate != nil {
		identity += fmt.Sprint(j.origin.Args, j.origin.Repairs)
	}
	return identity
}

func (j *job) path(dir string) string {
	sum := sha256.Sum256([]byte(program() + j.identity()))
	return filepath.Join(dir, "jobs", fmt.Sprintf("%x.json", sum[:12]))
}

func readVersioned[T any](path, kind string) (*T, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	value, err := files.ReadVersioned[T](file, kind, ResultsFormat)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return value, nil
}

// loadJob returns nil for a file that is missing or damaged, so the job runs again.
func loadJob(dir string, j *job) *Findings {
	if dir == "" {
		return nil
	}
	saved, err := readVersioned[savedJob](j.path(dir), "result")
	if err != nil || saved.Program != program() || saved.Job != j.identity() ||
		!slices.Equal(names(saved.Evidence, func(e Evidence) string { return e.Property }), j.origin.Properties) {
		return nil
	}
	return &saved.Findings
}

func saveJob(dir string, j *job) error {
	if dir == "" || slices.ContainsFunc(j.findings.Evidence, func(e Evidence) bool { return e.Verdict == explore.Incomplete }) {
		return nil
	}
	return files.WriteJSON(j.path(dir), savedJob{ResultsFormat, program(), j.identity(), *j.findings})
}

const resultsFile = "results.json"

// Save writes results.json in a folder, and each trace as a file of its own under traces.
func (r *Results) Save(dir string) (err error) {
	r.EachEvidence(func(name string, e *Evidence) {
		if e.Trace != nil && err == nil {
			err = files.WriteJSON(filepath.Join(dir, "traces", name+".json"), e.Trace)
		}
	})
	if err != nil {
		return err
	}
	return files.WriteJSON(filepath.Join(dir, resultsFile), r)
}

// LoadResults reads what [Results.Save] wrote, given the folder or the file.
func LoadResults(path string) (*Results, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, resultsFile)
	}
	results, err := readVersioned[Results](path, "result file")
	if err == nil && len(results.Claims)+len(results.Errata) == 0 {
		return nil, fmt.Errorf("%s: not a result file: it has no verdict", path)
	}
	return results, err
}

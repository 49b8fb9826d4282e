package multiwriter

import (
	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/multiwriter"
)

// The counting arguments behind the thresholds, for every n and f.
var (
	// The correct servers alone can end a read.
	correctEndRead = proofs.Arithmetic{
		Thresholds: []*model.Threshold{spec.Answers, spec.NotOld, spec.Valid},
		Given:      "n > 3f, faulty <= f", Then: "answers <= n-faulty, not_old <= n-faulty, valid <= n-faulty",
		Tight: []string{"answers+1", "not_old+1"},
	}.Check("correct-servers-end-a-read")

	correctEndWrite = proofs.Arithmetic{
		Thresholds: []*model.Threshold{spec.Acks},
		Given:      "n > 3f, faulty <= f", Then: "acks <= n-faulty", Tight: []string{"acks+1"},
	}.Check("correct-servers-end-a-write")

	// Only a server that is faulty, or whose acknowledgement a finished write did not
	// count, can report an older timestamp.
	tooFewOlder = proofs.Arithmetic{
		Thresholds: []*model.Threshold{spec.Acks, spec.NotOld},
		Given:      "n > 3f, faulty <= f, acks <= acked <= n, older <= n-acked+faulty", Then: "older < not_old",
		Tight: []string{"not_old-1", "acks-1"},
	}.Check("too-few-are-older")

	oneCorrectVoucher = proofs.Arithmetic{
		Thresholds: []*model.Threshold{spec.Valid},
		Given:      "faulty <= f", Then: "valid > faulty", Tight: []string{"valid-1"},
	}.Check("a-correct-server-vouches")
)

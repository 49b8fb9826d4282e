package main

import (
	"testing"

	"github.com/regspec/regspec/proofs/prooftest"
)

func TestABD(t *testing.T) { prooftest.Run(t, paper) }

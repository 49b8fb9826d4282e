package stabilizing

import (
	"errors"
	"math"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
	spec "github.com/regspec/regspec/spec/stabilizing"
)

// realModulus is odd, like the paper's 2^64+1, and the largest whose sums fit an int.
const realModulus = math.MaxInt / 2

// serving says how the register runs as real processes.
func (r singleReader) serving() proofs.Serving {
	if r.sync {
		return proofs.Serving{Refusal: "it is timed: it needs a bound on delay, which a real network does not give"}
	}
	return proofs.Serving{
		Ignored: []string{"broadcast", "endless", "lag", "lies", "junk", "stale", "collide"}, Widths: []string{"modulus"},
		Build: r.buildNodes,
	}
}

func (r singleReader) buildNodes(setup *proofs.Setup) (_ *model.System, err error) {
	var config spec.Config
	if config.Clients, err = oneWriter(setup.Workload()); err != nil {
		return nil, err
	}
	if len(config.Clients) > 2 {
		return nil, errors.New("it has two clients: the writer c1 and the reader c2")
	}
	if err := addServers(setup, &config, false, r.numbered); err != nil {
		return nil, err
	}
	if !r.numbered {
		config.Agree = setup.Int("agree")
		return spec.NewNodes(config, 0), nil
	}
	config.Ties = map[string]spec.Ties{"newest": spec.Newest, "oldest": spec.Oldest}[setup.Text("ties")]
	if _, small := setup.Given("modulus"); small {
		// As in a search, the second write wraps around.
		return spec.NewNodes(config, config.Modulus-2), nil
	}
	config.Modulus = realModulus
	return spec.NewNodes(config, 0), nil
}

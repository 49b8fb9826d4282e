package proofs

import (
	"fmt"
	"strings"

	"github.com/regspec/regspec/explore"
	"github.com/regspec/regspec/model"
)

// Nodes returns the handlers that may keep real data: the repaired ones, at a size
// within the paper's assumptions. It also returns the arguments with every default spelled out.
func (r *Registry) Nodes(protocol string, args []string) (*model.Nodes, []string, error) {
	for _, arg := range args {
		if name, value, _ := strings.Cut(arg, "="); name == "mutant" && value != "" {
			return nil, nil, fmt.Errorf("%s is a deliberate fault, which a cluster does not run", arg)
		}
	}
	repairs, err := r.Repairs(Repaired)
	if err != nil {
		return nil, nil, err
	}
	deployment, err := r.Deploy(explore.Origin{Protocol: protocol, Args: args, Reading: string(Repaired), Repairs: repairs}, DeployOptions{})
	if err != nil {
		return nil, nil, err
	}
	if len(deployment.Outside) > 0 {
		return nil, nil, fmt.Errorf("%s would not be safe at this size: %s", protocol, strings.Join(deployment.Outside, "; "))
	}
	return deployment.Nodes, deployment.Origin.Args, nil
}

package wire

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/regspec/regspec/model"
	"github.com/regspec/regspec/proofs"
)

// The forms that shares and pieces take.
const (
	Symbols = "symbols"
	Bytes   = "bytes"
)

// Init is the body of a node's first line. Only NodeID is needed.
type Init struct {
	Type     string   `json:"type"`
	Format   int      `json:"format"`
	Protocol string   `json:"protocol"`
	NodeID   string   `json:"node_id"`
	NodeIDs  []string `json:"node_ids"`
	Servers  []string `json:"servers"`
	// Params are numbers or strings.
	Params map[string]json.RawMessage `json:"params"`
	Shares string                     `json:"shares"`
}

// Processes returns the servers and then the clients.
func Processes(nodes Reader) []model.ID { return slices.Concat(nodes.Servers(), nodes.Clients()) }

// Names returns how processes are called in lines.
func Names(ids []model.ID) (names []string) {
	for _, id := range ids {
		names = append(names, id.String())
	}
	return names
}

// InitLine starts a process of a deployment.
func InitLine(d *proofs.Deployment, id model.ID, shares string) Line {
	init := Init{TypeInit, Format, d.Origin.Protocol, id.String(), Names(Processes(d.Nodes)), Names(d.Nodes.Servers()), map[string]json.RawMessage{}, shares}
	for _, arg := range d.Origin.Args {
		name, value, _ := strings.Cut(arg, "=")
		if number, err := strconv.Atoi(value); err == nil {
			init.Params[name] = marshal(number)
		} else {
			init.Params[name] = marshal(value)
		}
	}
	return Line{Src: Host, Dest: id.String(), Body: marshal(init)}
}

// IsInit reports whether a line starts a process.
func (l Line) IsInit() bool {
	// This spares most lines of a log a second parse.
	if !bytes.Contains(l.Body, []byte(`"`+TypeInit+`"`)) || l.Src != Host && !bytes.Contains(l.Body, []byte(`"node_id"`)) {
		return false
	}
	c, err := l.Control()
	return err == nil && c.Type == TypeInit
}

// Init reads such a line, for a protocol.
func (l Line) Init(protocol string) (init Init, err error) {
	switch err := json.Unmarshal(l.Body, &init); {
	case err != nil:
		return init, fmt.Errorf("a malformed init: %w", err)
	case init.Format < 0 || init.Format > Format:
		return init, fmt.Errorf("the lines have format %d, and this regspec reads format %d", init.Format, Format)
	case init.Protocol != "" && init.Protocol != protocol:
		return init, fmt.Errorf("the init is for %s, not for %s", init.Protocol, protocol)
	case !slices.Contains([]string{"", Symbols, Bytes}, init.Shares):
		return init, fmt.Errorf("shares are %s or %s, not %q", Symbols, Bytes, init.Shares)
	}
	return init, nil
}

// Args returns the parameters as NAME=VALUE, where those given prevail.
func (i Init) Args(given []string) []string {
	args := slices.Clone(given)
	for _, name := range slices.Sorted(maps.Keys(i.Params)) {
		if slices.ContainsFunc(given, func(arg string) bool { return strings.HasPrefix(arg, name+"=") }) {
			continue
		}
		var value string
		if json.Unmarshal(i.Params[name], &value) != nil {
			value = string(i.Params[name])
		}
		args = append(args, name+"="+value)
	}
	return args
}

// Member returns the process of that name.
func Member(nodes Reader, name string) (model.ID, error) {
	id, err := model.ParseID(name)
	if err != nil || !slices.Contains(nodes.Servers(), id) && !slices.Contains(nodes.Clients(), id) {
		return id, fmt.Errorf("%q is none of the processes %s", name, strings.Join(Names(Processes(nodes)), ", "))
	}
	return id, nil
}

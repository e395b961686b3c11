package status

import "fmt"

// Injection is how a fault that was aimed at commands has fared.
type Injection struct {
	// ID numbers a sandbox's injections from 1.
	ID     int    `json:"id"`
	Effect string `json:"effect"`
	// Text is the line that would arm it again.
	Text string `json:"text"`
	// Armed is false once it is spent or healed.
	Armed bool `json:"armed"`
	Hits  int  `json:"hits"`
	// Failures counts the hits whose effect could not be brought about, such as a
	// failover with no replica running. LastFailure says why.
	Failures    int    `json:"failures,omitempty"`
	LastFailure string `json:"last_failure,omitempty"`
}

// Err returns why a test that counted on the injection has proved nothing, or nil.
func (i Injection) Err() error {
	switch {
	case i.Hits == 0:
		return fmt.Errorf("%s never fired: no command matched it, so the test proved nothing about that fault", i.Text)
	case i.Failures >= i.Hits:
		return fmt.Errorf("%s fired, but its effect failed: %s", i.Text, i.LastFailure)
	}
	return nil
}

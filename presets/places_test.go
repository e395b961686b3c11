package presets_test

import "testing"

func TestAPresetHasZonesAnEndpointAndAnnounces(t *testing.T) {
	t.Parallel()
	for _, zones := range []string{"[a, b, c]", "a, b, c"} {
		s, _, err := play(t, fromText(t, `
version: 1
zones: `+zones+`
endpoint: 0
steps:
  - run: announce 3=localhost:7003
  - send: GET foo
    to: 2
    expect: MOVED 12182 localhost:7003
  - run: kill zone:b
    expect: "* is down* is down"
`))
		if err != nil {
			t.Fatal(err)
		}
		if access, err := s.Access(t.Context()); access.Endpoint == "" {
			t.Errorf("there is no endpoint: %v", err)
		}
	}
}

package console

import "testing"

func TestClientTextStaysText(t *testing.T) {
	for _, tt := range []struct{ got, want string }{
		{Line(`clé "東京" \n`), `clé "東京" \n`},
		{Line("\x1b]0;x\a\r\n\xff\u009b\u202e"), `\x1b]0;x\a\r\n\xff\u009b\u202e`},
		{Text("a\r\nb\rc\n"), "a\nb\\rc\n"},
		{JSON("é\x1b\x7f\u009b\U000e0001"), `"é\u001b\u007f\u009b\udb40\udc01"`},
		{Words([]string{"SET", "a b", "", "\x1b[2J", "é"}), `SET "a b" "" "\x1b[2J" é`},
	} {
		if tt.got != tt.want {
			t.Errorf("got %q, want %q", tt.got, tt.want)
		}
	}
}

package slotpull

import "testing"

func TestNoticeOfARealServerIsReadAndWrittenAlike(t *testing.T) {
	const text = "8909e2:5a5dbd:f7b0cb:import:connecting:0-1 5-9"
	n, err := parseNotice(text)
	if err != nil || n.id != "8909e2" || n.operation != importing || n.slots.Count() != 7 || n.encode() != text {
		t.Errorf("got %+v, %v", n, err)
	}
	for _, bad := range []string{"", "a:b:c:import:connecting", "a:b:c:import:connecting:", "a:b:c:d:e:2-1", "a:b:c:d:e:0-16384", "a:b:c:d:e:7"} {
		if n, err := parseNotice(bad); err == nil {
			t.Errorf("%q gave %+v", bad, n)
		}
	}
}

func FuzzNotice(f *testing.F) {
	f.Add("a:b:c:import:connecting:0-1 5-9")
	f.Add("a:b:c:migrate:completed:9-16383 0-9:more")
	f.Fuzz(func(t *testing.T, text string) {
		n, err := parseNotice(text)
		if err != nil {
			return
		}
		if again, err := parseNotice(n.encode()); err != nil || again.encode() != n.encode() || n.slots.Empty() {
			t.Errorf("%q became %q and then %q, %v", text, n.encode(), again.encode(), err)
		}
	})
}

package script

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"
)

// fuzzScript runs a script on fuzzed arguments. It fails the test by an
// assertion, or by an error that pcall does not catch.
func fuzzScript(f *testing.F, script string) func(t *testing.T, args ...string) {
	s := start(f)
	return func(t *testing.T, args ...string) {
		var err error
		session := s.Session
		alive := s.Engine.Process.Do(func() {
			err = session.Apply(append([]string{"EVAL", script, "0"}, args...)...)
			session.Out.Reset()
		})
		if !alive || err != nil {
			t.Fatalf("%q: %v %v", args, err, s.Engine.Process.Err())
		}
	}
}

func FuzzJSON(f *testing.F) {
	check := fuzzScript(f, `
		local decoded, value = pcall(cjson.decode, ARGV[1])
		if ARGV[2] == 'valid' then assert(decoded, value) end
		if not decoded then return end
		local encoded, text = pcall(cjson.encode, value)
		if not encoded then return assert(text:find('NaN or Inf'), text) end
		assert(cjson.encode(cjson.decode(text)) == text, text)`)
	for _, seed := range []string{`{"a":[1,-2.5e3,true,null],"b":{}}`, `"\ud83d\ude00\n"`, `[0x1p4,inf,+1]`, `[[[`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		// All JSON must be read, except for half a surrogate pair and deep nesting.
		validity := "unknown"
		if json.Valid([]byte(input)) && !strings.Contains(strings.ToLower(input), `\ud`) && len(input) < 2000 {
			validity = "valid"
		}
		check(t, input, validity)
	})
}

func FuzzMessagePack(f *testing.F) {
	check := fuzzScript(f, `
		local decoded, offset, value = pcall(cmsgpack.unpack_one, ARGV[1])
		if not decoded then return end
		assert(offset == -1 or offset > 0 and offset < #ARGV[1], offset)
		local packed = cmsgpack.pack(value)
		local again, same = pcall(cmsgpack.unpack, packed)
		if type(value) ~= 'table' then assert(again and cmsgpack.pack(same) == packed) end`)
	for _, seed := range []string{"\x93\x01\xa1a\x81\x02\xc3", "\xcb\x3f\xb9\x99\x99\x99\x99\x99\x9a", "\xdd\xff\xff\xff\xff", "\xd1\x80\x00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) { check(t, input) })
}

func FuzzStruct(f *testing.F) {
	check := fuzzScript(f, `
		local format, data = ARGV[1], ARGV[2]
		pcall(struct.unpack, format, data, ARGV[3])
		local values = {pcall(struct.unpack, format, data)}
		local fixed, size = pcall(struct.size, format)
		if fixed then assert(values[1] == (size <= #data) or #format > 7000, 'unpack and size disagree') end
		if not values[1] then return end
		local after = table.remove(values)
		assert(after >= 1 and after <= #data + 1, after)
		if fixed then assert(after == size + 1 and #struct.pack(format, unpack(values, 2)) == size) end`)
	f.Add(">i3Bc0s", "\x00\x00\x01\x02abc\x00", 1)
	f.Add("!4bd<hxc2", strings.Repeat("\x7f", 20), -3)
	f.Fuzz(func(t *testing.T, format, data string, position int) { check(t, format, data, strconv.Itoa(position)) })
}

func FuzzPattern(f *testing.F) {
	check := fuzzScript(f, `
		local subject, pattern = ARGV[1], ARGV[2]
		local ok, first, last = pcall(string.find, subject, pattern)
		if ok and first then assert(first >= 1 and last >= first - 1 and last <= #subject) end
		local replaced, same = pcall(string.gsub, subject, pattern, '%0')
		if replaced then assert(same == subject, same) end
		pcall(string.format, pattern, 1, subject)`)
	f.Add("f(a(b))=12", "^(%w+)%b()=?%f[%d]([^%s]-)()$")
	f.Add("abab", "(ab)%1[a-")
	f.Fuzz(func(t *testing.T, subject, pattern string) {
		const short = 24 // matching can take exponential time
		check(t, subject[:min(len(subject), short/2)], pattern[:min(len(pattern), short+short/2)])
	})
}

// FuzzCompile looks for source that the rewriter or the compiler trips over.
func FuzzCompile(f *testing.F) {
	check := fuzzScript(f, `
		local compiled, why = loadstring(ARGV[1], '=fuzzed')
		assert(compiled or not why:find('is a bug in shardlab', 1, true), why)`)
	for _, script := range cases(f, "language")[:20] {
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, source string) { check(t, source) })
}

package configsh

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const plain = "NODES=9\nPORT=7000\nADDITIONAL_OPTIONS=\"--maxmemory 64MB\"\n"
	want := map[string]string{Nodes: "9", Port: "7000", AdditionalOptions: "--maxmemory 64MB"}
	saved := testkit.AsPeopleSave(plain)
	maps.Copy(saved, map[string]string{
		"Latin-1 comment":   "#!/bin/bash\n# d'\xe9t\xe9\n" + plain,
		"trailing comments": strings.ReplaceAll(plain, "\n", "\t# it's so\n\t"),
		"export and quotes": "set -eu\nexport NODES='9' PORT=\"7000\"; declare -x ADDITIONAL_OPTIONS=--maxmemory\\ 64MB\nexport NODES",
		"lower case":        "nodes=9\nPort=7000\nadditional_options='--maxmemory 64MB'",
		"expansions":        "n=3\nNODES=$((n*(REPLICAS+2)))\nPORT=${BASE:-1}\nADDITIONAL_OPTIONS=--maxmemory\nADDITIONAL_OPTIONS+=\" ${M:-64MB}\"",
		"defaults":          ": ${SHARDS:=3}\n" + plain + "NODES=$((SHARDS*3))",
		"unused command":    "BIN_PATH=$(dirname $(which redis-server))\necho hello\n" + plain,
	})
	for name, text := range saved {
		file, err := Parse("config.sh", []byte(text), []string{"BASE=7000", "REPLICAS=5"})
		got := map[string]string{}
		for variable, setting := range file.Settings {
			got[variable] = setting.Value
		}
		if err != nil || !maps.Equal(got, want) || len(file.Notices) > 0 {
			t.Errorf("%s: got %v, %q, %v", name, got, file.Notices, err)
		}
	}
}

func TestErrorsGiveTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"\nNODES = 9":                     "config.sh:2: the file is read and never run",
		"\nNODES= 9":                      "config.sh:2: the file is read and never run",
		"\nset NODES=9":                   "config.sh:2: the file is read and never run",
		"\nsource other.sh":               "config.sh:2: the file is read and never run",
		"\nif true; then NODES=9; fi":     "config.sh:2: the file is read and never run",
		"\nNODES=\"9":                     "config.sh:2:7: reached EOF without closing quote",
		"\nNODES=$(nproc)":                "config.sh:2: NODES: the command on line 2 is never run",
		"n=`nproc`\nNODES=$((n*2))":       "config.sh:2: NODES: the command on line 1 is never run",
		"\nNODES=$((1/0))":                "config.sh:2: NODES: division by zero",
		"\nADDITIONAL_OPTIONS=(--hz 1)":   "config.sh:2: ADDITIONAL_OPTIONS: arrays",
		"\nADDITIONAL_OPTIONS='--x \xe9'": "config.sh:2: the value of ADDITIONAL_OPTIONS is not UTF-8",
		"abc\x00":                         "config.sh: not a text file",

		strings.Repeat("PORT=$PORT$PORT;", 99): "config.sh:1: PORT: the value is longer",
	} {
		if _, err := Parse("config.sh", []byte(text), nil); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestMisspeltSettingGetsASuggestion(t *testing.T) {
	file, err := Parse("config.sh", []byte("REPLICA=2\nNODE=4\nNODES=$NODE"), nil)
	if want := []string{"config.sh:1: REPLICA is not a setting; did you mean REPLICAS?"}; err != nil || !slices.Equal(file.Notices, want) {
		t.Errorf("got %q, %v", file.Notices, err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("export NODES=$((3*2)) # x\r\nPORT=${P:-7000}\nA=$(x)\nADDITIONAL_OPTIONS+=\"${A//a/b} ${#A} ${A:1:2}\""))
	f.Add([]byte("\xff\xfeN\x00=\x001\x00"))
	f.Fuzz(func(t *testing.T, text []byte) {
		file, err := Parse("config.sh", text, nil)
		if err != nil && !strings.HasPrefix(err.Error(), "config.sh:") {
			t.Errorf("the error does not name the file: %v", err)
		}
		for name, setting := range file.Settings {
			if _, known := defaults[name]; !known || len(setting.Value) > maxValue {
				t.Errorf("got %s of %d bytes", name, len(setting.Value))
			}
		}
	})
}

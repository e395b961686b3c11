package store_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func TestHashMatchesModel(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, limits *config.Config) {
		hash, longest := store.NewHash(), 0
		var model []store.Field
		for step := range steps {
			clone, before := hash.Clone().(*store.Hash), slices.Clone(model)
			field := store.Field{Name: word(random), Value: word(random)}
			at := slices.IndexFunc(model, func(f store.Field) bool { return f.Name == field.Name })
			value, found := hash.Get(field.Name)
			if equal(t, "found", found, at >= 0); found {
				equal(t, "the value", value, model[at].Value)
			}
			switch adding := growing(random, step); {
			case adding && found:
				equal(t, "added", hash.Set(field.Name, field.Value, limits), false)
				model[at] = field
			case adding:
				equal(t, "added", hash.Set(field.Name, field.Value, limits), true)
				model = append(model, field)
			default:
				equal(t, "removed", hash.Remove(field.Name), found)
				model = slices.DeleteFunc(model, func(f store.Field) bool { return f.Name == field.Name })
			}
			longest = max(longest, len(model))
			small := longest <= limits.HashMaxListpackEntries
			equal(t, "being a listpack", hash.Encoding() == "listpack", small)
			equal(t, "Len", hash.Len(), len(model))
			sameElements(t, slices.Collect(hash.All()), model, small)
			sameElements(t, slices.Collect(clone.All()), before, false)
		}
		sameElements(t, scanAll(hash.Scan), model, false)
		for _, field := range model {
			hash.Remove(field.Name)
		}
		equal(t, "the size when emptied", hash.Size(), store.NewHash().Size())
	})
}

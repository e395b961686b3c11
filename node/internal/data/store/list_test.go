package store_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func TestListMatchesModel(t *testing.T) {
	overSeeds(t, func(t *testing.T, random *rand.Rand, limits *config.Config) {
		list := store.NewList()
		var model []string
		for step := range steps {
			clone, before := list.Clone().(*store.List), slices.Clone(model)
			end, element, at := store.End(random.IntN(2)), word(random), random.IntN(len(model)+1)
			fromEnd := func(change func()) {
				if end == store.Tail {
					slices.Reverse(model)
					defer func() { slices.Reverse(model) }()
				}
				change()
			}
			switch adding, choice := growing(random, step) || len(model) == 0, random.IntN(3); {
			case adding && choice == 0:
				list.Insert(at, element, limits)
				model = slices.Insert(model, at, element)
			case adding:
				list.Push(end, limits, element, "again")
				fromEnd(func() { model = slices.Insert(model, 0, "again", element) })
			case choice == 0:
				list.Set(at%len(model), element, limits)
				model[at%len(model)] = element
			case choice == 1:
				fromEnd(func() {
					equal(t, "the popped element", list.Pop(end, limits), model[0])
					model = model[1:]
				})
			default:
				element = model[at%len(model)]
				most := 1 + random.IntN(8)
				fromEnd(func() { model = without(model, element, most) })
				equal(t, "the number removed", list.Remove(element, end, most, limits), len(before)-len(model))
			}
			equalSlices(t, "the list", slices.Collect(list.All()), model)
			equalSlices(t, "its clone", slices.Collect(clone.All()), before)
		}
		list.Drop(store.Head, list.Len(), limits)
		equal(t, "the encoding when emptied", list.Encoding(), "listpack")
	})
}

func without(elements []string, unwanted string, most int) (kept []string) {
	for _, element := range elements {
		if element == unwanted && most > 0 {
			most--
		} else {
			kept = append(kept, element)
		}
	}
	return kept
}

func TestListGoesBackToListpackAtHalfTheLimit(t *testing.T) {
	limits := config.Default()
	for setting, fits := range map[int]int{6: 6, -1: 39, -2: 79} {
		limits.ListMaxListpackSize = setting
		list, element := store.NewList(), strings.Repeat("x", 100)
		for list.Encoding() == "listpack" {
			list.Push(store.Tail, &limits, element)
		}
		equal(t, "the shortest quicklist", list.Len(), fits+1)
		for list.Encoding() == "quicklist" {
			list.Pop(store.Head, &limits)
		}
		equal(t, "the length on going back", list.Len(), fits/2)
	}
}

package rdb

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
)

// someElements are in every form that a string has: plain, a number, and compressed.
func someElements(count int) (elements []string) {
	forms := []string{"element:%d", "%d", strings.Repeat("long", 10) + "%d"}
	for i := range count {
		elements = append(elements, fmt.Sprintf(forms[i%len(forms)], i))
	}
	return elements
}

func TestACollectionOfAnySizeIsRestoredWholeAndApartFromItsPayload(t *testing.T) {
	cfg := defaults()
	for _, count := range []int{3, largeCollection, largeCollection + store.PrefetchBatch, 2*largeCollection + 1} {
		list, set, hash, zset := store.NewList(), store.NewSet(), store.NewHash(), store.NewZSet()
		for i, element := range someElements(count) {
			list.Push(store.Tail, cfg, element)
			set.Add(element, cfg)
			hash.Set(element, element+"1", cfg)
			zset.Set(element, float64(i), cfg)
		}
		for _, value := range []store.Value{list, set, hash, zset} {
			payload := dumpValue(value)
			restored, err := Restore(payload, cfg)
			if clear(payload); err != nil || describe(restored) != describe(value) {
				t.Errorf("a %v of %d elements does not come back: %v", value.Type(), count, err)
			}
		}
	}
}

func TestADuplicateInALargeCollectionIsRefused(t *testing.T) {
	elements := someElements(4 * largeCollection)
	elements = append(elements, elements[len(elements)-2:]...)
	for valueType, group := range map[byte]int{typeSet: 1, typeHash: 2} {
		body := bytes.NewBuffer(appendLength([]byte{valueType}, len(elements)/group))
		for _, element := range elements {
			body.Write(appendString(nil, element, nil))
		}
		if _, err := restoreBody(body.String()); err == nil || !strings.Contains(err.Error(), "duplicate") {
			t.Errorf("type %d gives %v", valueType, err)
		}
	}
}

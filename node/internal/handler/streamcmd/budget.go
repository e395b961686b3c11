package streamcmd

import "iter"

// budget counts the bytes that one command's visits have propagated. Each
// delivery repeats the names of the key, the group and the consumer, so neither
// the request nor the data bounds them. Once it is spent a command delivers no
// more, as if it had reached its COUNT.
type budget struct{ used int }

// maxEffects is held twice: for the AOF and for the replicas.
const maxEffects = 512 << 20

func (b *budget) charge(args []string) {
	const framing = len("$99\r\n\r\n")
	for _, arg := range args {
		b.used += framing + len(arg)
	}
}

func (b *budget) spent() bool { return b.used >= maxEffects }

// within yields items until the budget is spent.
func within[T any](b *budget, items iter.Seq[T]) iter.Seq[T] {
	return func(yield func(T) bool) {
		items(func(item T) bool { return !b.spent() && yield(item) })
	}
}

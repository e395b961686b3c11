package rdb

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// ErrFooter says that a payload is damaged, or comes from a newer server.
var ErrFooter = errors.New("payload version or checksum are wrong")

// ForeignTypeError is a type that Valkey has, in a payload of Redis, to which it means another.
type ForeignTypeError byte

func (e ForeignTypeError) Error() string { return fmt.Sprintf("type %d is another server's", byte(e)) }

const (
	footerSize = 2 + 8
	// maxInflated bounds what one payload expands to, as all nodes share one process.
	maxInflated = 1 << 30
)

// AppendDump appends a key's value as DUMP gives it.
func AppendDump(dst []byte, entry *store.Entry, cfg *config.Config) []byte {
	format := cfg.Flavor.Writes()
	return appendFooter(appendValue(append(dst, typeOf(entry, format)), entry, format, deflaterFor(cfg)), len(dst), format)
}

// Restore decodes what DUMP gave. The value shares no memory with the payload.
func Restore(payload []byte, cfg *config.Config) (store.Value, error) {
	d := decoder{reader: openPayload(payload, cfg), config: cfg}
	if d.err != nil {
		return nil, d.err
	}
	valueType := d.byte()
	if format, _ := claimedFormat(payload); format > lastShared && valueType == typeValkeyHash && foreign(cfg, format, valueType) {
		return nil, ForeignTypeError(valueType)
	}
	value := d.value(valueType)
	switch {
	case d.err != nil:
		return nil, d.err
	case isEmpty(value):
		return nil, errors.New("the collection is empty")
	}
	return value, nil
}

// DumpFunctions returns the sources of function libraries as FUNCTION DUMP gives them.
func DumpFunctions(sources []string, cfg *config.Config) []byte {
	return appendFooter(appendFunctions(nil, sources, deflaterFor(cfg)), 0, cfg.Flavor.Writes())
}

// RestoreFunctions decodes what FUNCTION DUMP gave.
func RestoreFunctions(payload []byte, cfg *config.Config) (sources []string, err error) {
	r := openPayload(payload, cfg)
	for r.err == nil && r.used < len(r.window) {
		switch r.byte() {
		case opFunction:
			sources = append(sources, r.string())
		case opDraftFunction:
			r.fail(errDraftFunction)
		default:
			r.failf("given type is not a function")
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	return sources, nil
}

func appendFooter(dst []byte, start int, format flavor.Format) []byte {
	dst = binary.LittleEndian.AppendUint16(dst, uint16(format))
	return binary.LittleEndian.AppendUint64(dst, checksum(0, dst[start:]))
}

// FormatOf returns the format that a payload says it is in, and whether its checksum is right.
func FormatOf(payload []byte) (format flavor.Format, sound bool) {
	format, ok := claimedFormat(payload)
	end := len(payload) - 8
	return format, ok && binary.LittleEndian.Uint64(payload[end:]) == checksum(0, payload[:end])
}

func claimedFormat(payload []byte) (format flavor.Format, ok bool) {
	if len(payload) < footerSize {
		return 0, false
	}
	return flavor.Format(binary.LittleEndian.Uint16(payload[len(payload)-footerSize:])), true
}

func openPayload(payload []byte, cfg *config.Config) reader {
	format, sound := FormatOf(payload)
	if format == 0 && cfg.Flavor.Writes() < firstValkey {
		format = 1 // Only Valkey's own check has a lower bound.
	}
	if len(payload) >= footerSize && cfg.Flavor.Has(flavor.UncheckedPayloads) {
		sound = sound || binary.LittleEndian.Uint64(payload[len(payload)-8:]) == 0
	}
	if !sound || !attempts(cfg, format) {
		return reader{err: ErrFooter}
	}
	return reader{window: payload[:len(payload)-footerSize], inflatable: maxInflated}
}

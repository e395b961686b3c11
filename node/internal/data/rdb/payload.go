package rdb

import (
	"encoding/binary"
	"errors"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// ErrFooter says that a payload is damaged, or comes from a newer server.
var ErrFooter = errors.New("payload version or checksum are wrong")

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
	d := decoder{reader: openPayload(payload, cfg.Flavor), config: cfg}
	if d.err != nil {
		return nil, d.err
	}
	value := d.value(d.byte())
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
	r := openPayload(payload, cfg.Flavor)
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

func openPayload(payload []byte, f flavor.Flavor) reader {
	end := len(payload) - footerSize
	if end < 0 || !f.Reads(max(flavor.Format(binary.LittleEndian.Uint16(payload[end:])), 1)) ||
		binary.LittleEndian.Uint64(payload[end+2:]) != checksum(0, payload[:end+2]) {
		return reader{err: ErrFooter}
	}
	return reader{window: payload[:end], inflatable: maxInflated}
}

// Package rdb reads and writes Valkey's snapshot format, in which files, full
// syncs and DUMP payloads all hold their data.
//
// The node's flavor says which version is written, and which are read in all
// their encodings. Input is never trusted: memory is taken only as bytes arrive,
// and every value is checked in full before it is stored.
package rdb

import (
	"bytes"
	"hash/crc64"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

// An RDB starts with one of two names, and then digits up to HeadSize.
const (
	HeadSize    = 9
	redisMagic  = "REDIS"
	valkeyMagic = "VALKEY"
)

// Starts reports whether the first HeadSize bytes of a file are those of an RDB.
func Starts(head []byte) bool {
	return bytes.HasPrefix(head, []byte(redisMagic)) || bytes.HasPrefix(head, []byte(valkeyMagic))
}

// The versions in which things first appear.
const (
	withChecksum           flavor.Format = 5
	withActiveConsumers    flavor.Format = 11
	withReleasedDeliveries flavor.Format = 14
)

// A record starts with an opcode, or else with the type of the key that follows.
const (
	opKeyMetadata   = 243 // in Redis's formats; only modules make any
	opSlotInfo      = 244
	opFunction      = 245
	opDraftFunction = 246
	opModuleAux     = 247
	opIdle          = 248
	opFrequency     = 249
	opAux           = 250
	opResizeDB      = 251
	opExpireMillis  = 252
	opExpireSeconds = 253
	opSelectDB      = 254
	opEOF           = 255
)

// The types say how a value is laid out.
const (
	typeString         = 0
	typeList           = 1
	typeSet            = 2
	typeZSetText       = 3
	typeHash           = 4
	typeZSet           = 5
	typeDraftModule    = 6
	typeModule         = 7
	typeHashZipmap     = 9
	typeListZiplist    = 10
	typeSetIntset      = 11
	typeZSetZiplist    = 12
	typeHashZiplist    = 13
	typeListQuicklist  = 14
	typeStream         = 15
	typeHashListpack   = 16
	typeZSetListpack   = 17
	typeListQuicklist2 = 18
	typeStream2        = 19
	typeSetListpack    = 20
	typeStream3        = 21

	typeValkeyHash           = 22
	typeHashExpiring         = 24
	typeHashListpackExpiring = 25
	typeStream4              = 26 // with producers
	typeStream5              = 27 // with released deliveries
	typeArray                = 28
)

// The first byte of a length says how wide it is, or that a string is in a
// special form. Any byte below length14 is itself the length.
const (
	length14    = 0x40
	length32    = 0x80
	length64    = 0x81
	stringInt8  = 0xC0
	stringInt16 = 0xC1
	stringInt32 = 0xC2
	stringLZF   = 0xC3
)

var jones = crc64.MakeTable(0x95AC9329AC4BC9B5)

// checksum extends a CRC-64/Jones. Package crc64 inverts the sum on the way in
// and on the way out, which this CRC does not.
func checksum(sum uint64, p []byte) uint64 { return ^crc64.Update(^sum, jones, p) }

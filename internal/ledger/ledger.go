// Package ledger keeps finished pieces of work in a file that only grows, so
// that a killed run can resume and shards can be merged.
//
// The file is a line "geokrige-gis ledger VERSION FINGERPRINT", then records:
// the key's length, the data's length and the CRC-32C of both key and data, as
// little-endian 32-bit numbers, followed by the key and the data.
package ledger

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"sync"
)

const (
	version    = 1
	headerSize = 12
	maxKey     = 1 << 12
)

// ErrForeign is the error for a file that another job, or a later program, wrote.
var ErrForeign = errors.New("it belongs to another job")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Ledger is an open file of records. It is safe for concurrent use.
type Ledger struct {
	file  *os.File
	mutex sync.RWMutex
	index map[string]span
	end   int64
}

type span struct {
	offset int64
	length uint32
}

func firstLine(fingerprint string) string {
	return fmt.Sprintf("geokrige-gis ledger %d %s\n", version, fingerprint)
}

// Open opens a job's ledger for reading. Its records end at the first one that
// is cut short or damaged.
func Open(path, fingerprint string) (*Ledger, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	l := &Ledger{file: file}
	if err := l.scan(fingerprint); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return l, nil
}

// Resume opens a job's ledger for adding to it. It starts afresh where there is
// none, or only another job's.
func Resume(path, fingerprint string) (*Ledger, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	l := &Ledger{file: file}
	if err = l.scan(fingerprint); errors.Is(err, ErrForeign) {
		l.end = int64(len(firstLine(fingerprint)))
		_, err = file.WriteAt([]byte(firstLine(fingerprint)), 0)
	}
	if err = errors.Join(err, file.Truncate(l.end)); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return l, nil
}

func (l *Ledger) scan(fingerprint string) error {
	l.index = map[string]span{}
	info, err := l.file.Stat()
	if err != nil {
		return err
	}
	reader, want := bufio.NewReaderSize(l.file, 1<<20), firstLine(fingerprint)
	record := make([]byte, len(want))
	if _, err := io.ReadFull(reader, record); err != nil || string(record) != want {
		return ErrForeign
	}
	var header [headerSize]byte
	for l.end = int64(len(want)); l.end+headerSize <= info.Size(); {
		if _, err := io.ReadFull(reader, header[:]); err != nil {
			return err
		}
		keyLength, length := int64(binary.LittleEndian.Uint32(header[0:])), binary.LittleEndian.Uint32(header[4:])
		next := l.end + headerSize + keyLength + int64(length)
		if keyLength == 0 || keyLength > maxKey || next > info.Size() {
			break
		}
		record = append(record[:0], make([]byte, keyLength+int64(length))...)
		if _, err := io.ReadFull(reader, record); err != nil {
			return err
		}
		if crc32.Checksum(record, castagnoli) != binary.LittleEndian.Uint32(header[8:]) {
			break
		}
		l.index[string(record[:keyLength])], l.end = span{next - int64(length), length}, next
	}
	return nil
}

// Has reports whether the key has a record.
func (l *Ledger) Has(key string) bool {
	l.mutex.RLock()
	defer l.mutex.RUnlock()
	_, found := l.index[key]
	return found
}

// Get returns the key's data, or nil if it has no record.
func (l *Ledger) Get(key string) ([]byte, error) {
	l.mutex.RLock()
	s, found := l.index[key]
	l.mutex.RUnlock()
	if !found {
		return nil, nil
	}
	data := make([]byte, s.length)
	_, err := l.file.ReadAt(data, s.offset)
	return data, err
}

// Put adds a record.
func (l *Ledger) Put(key string, data []byte) error {
	record := make([]byte, headerSize, headerSize+len(key)+len(data))
	record = append(append(record, key...), data...)
	binary.LittleEndian.PutUint32(record[0:], uint32(len(key)))
	binary.LittleEndian.PutUint32(record[4:], uint32(len(data)))
	binary.LittleEndian.PutUint32(record[8:], crc32.Checksum(record[headerSize:], castagnoli))
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if _, err := l.file.WriteAt(record, l.end); err != nil {
		return err
	}
	l.end += int64(len(record))
	l.index[key] = span{l.end - int64(len(data)), uint32(len(data))}
	return nil
}

// Sync waits until the records are on the disk.
func (l *Ledger) Sync() error { return l.file.Sync() }

// Close closes the file.
func (l *Ledger) Close() error { return l.file.Close() }

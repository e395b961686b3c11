package importer

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/table"
)

const (
	manifestSuffix = ".manifest"
	// searchDepth reaches a node's AOF in the data folder of its own folder.
	searchDepth = 3
)

var (
	aofPart      = regexp.MustCompile(`^(.+)\.\d+\.(base\.rdb|base\.aof|incr\.aof)$`)
	trailingPort = regexp.MustCompile(`(\d*)(\.\w+)?$`)
)

// find returns the files that some paths stand for, in order. A multi-part AOF is its manifest.
func find(to report.Audience, paths []string) (files []string, err error) {
	for _, path := range paths {
		found := []string{wholeOf(path)}
		switch info, err := os.Stat(path); {
		case err != nil:
			return nil, err
		case info.IsDir():
			if found, err = search(path); err != nil {
				return nil, err
			}
		case !info.Mode().IsRegular():
			return nil, fmt.Errorf("%s is not a regular file, and must be read twice: save it to one", path)
		}
		for _, file := range found {
			if !strings.HasSuffix(file, manifestSuffix) || !slices.Contains(files, file) {
				files = append(files, file)
			}
		}
	}
	return withoutReplicas(to, files), nil
}

// wholeOf returns the manifest of a part of an AOF, and any other file as it is.
func wholeOf(path string) string {
	if part := aofPart.FindStringSubmatch(path); part != nil {
		if _, err := os.Stat(part[1] + manifestSuffix); err == nil {
			path = part[1] + manifestSuffix
		}
	}
	return filepath.Clean(path)
}

// search returns the data of each server that has files in a directory: its AOF, or else its snapshot.
func search(dir string) (files []string, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return fmt.Errorf("%s: %w", dir, err)
		case entry.IsDir() && strings.Count(name, "/") >= searchDepth:
			return fs.SkipDir
		case entry.IsDir(), strings.HasPrefix(entry.Name(), "temp-"):
		case slices.Contains([]string{".rdb", ".aof", manifestSuffix}, filepath.Ext(name)):
			if file := wholeOf(filepath.Join(dir, name)); !slices.Contains(files, file) {
				files = append(files, file)
			}
		}
		return nil
	})
	if err == nil && files == nil {
		err = fmt.Errorf("%s has no snapshot and no AOF: name a file of commands by itself", dir)
	}
	best := map[server]int{}
	for _, file := range files {
		best[serverOf(file)] = max(best[serverOf(file)], rank(file))
	}
	return slices.DeleteFunc(files, func(file string) bool { return rank(file) < best[serverOf(file)] }), err
}

// rank is highest for the kind of file that a server would load first.
func rank(file string) int {
	return slices.Index([]string{".rdb", ".aof", manifestSuffix}, filepath.Ext(file))
}

// server tells one's files from another's: by their folder, and by the port in their names, if there is one.
type server struct{ dir, port string }

func serverOf(file string) server {
	if strings.HasSuffix(file, manifestSuffix) {
		file = filepath.Dir(file)
	}
	return server{filepath.Dir(file), trailingPort.FindStringSubmatch(filepath.Base(file))[1]}
}

// identity returns what the server's nodes.conf says, if it has one.
func (s server) identity() (id, primaryID string) {
	text, err := os.ReadFile(filepath.Join(s.dir, "nodes-"+s.port+".conf"))
	if err != nil && (s.port == "" || s.port == filepath.Base(s.dir)) {
		text, _ = os.ReadFile(filepath.Join(s.dir, "nodes.conf")) // Most servers have none.
	}
	return table.Owner(text)
}

// withoutReplicas leaves out the files of a replica whose primary's are there, as they can only be older.
func withoutReplicas(to report.Audience, files []string) []string {
	present, follows := map[string]bool{}, map[string]string{}
	for _, file := range files {
		if id, primaryID := serverOf(file).identity(); id != "" && rank(file) >= 0 {
			present[id], follows[file] = true, primaryID
		}
	}
	return slices.DeleteFunc(files, func(file string) bool {
		if present[follows[file]] {
			to.Say("%s: left out, as it is a replica's", file)
		}
		return present[follows[file]]
	})
}

package main

import (
	"fmt"
	"runtime"
)

// platform is a system and a processor, by Go's names.
type platform struct{ os, arch string }

var host = platform{runtime.GOOS, runtime.GOARCH}

func (p platform) String() string { return p.os + "/" + p.arch }

// program returns the binary's file name.
func (p platform) program() string {
	if p.os == "windows" {
		return "shardlab.exe"
	}
	return "shardlab"
}

// target is a released platform, with the names that installers know it by.
type target struct {
	platform
	npmOS, npmCPU string
	wheelTags     []string
}

// released has the platforms of .goreleaser.yaml. A Linux binary is static, so
// it suits either C library. The oldest macOS is the oldest that Go supports.
var released = []target{
	{platform{"linux", "amd64"}, "linux", "x64", []string{"manylinux_2_17_x86_64", "musllinux_1_1_x86_64"}},
	{platform{"linux", "arm64"}, "linux", "arm64", []string{"manylinux_2_17_aarch64", "musllinux_1_1_aarch64"}},
	{platform{"darwin", "amd64"}, "darwin", "x64", []string{"macosx_12_0_x86_64"}},
	{platform{"darwin", "arm64"}, "darwin", "arm64", []string{"macosx_12_0_arm64"}},
	{platform{"windows", "amd64"}, "win32", "x64", []string{"win_amd64"}},
	{platform{"windows", "arm64"}, "win32", "arm64", []string{"win_arm64"}},
}

func chooseTargets(all bool, here platform) ([]target, error) {
	if all {
		return released, nil
	}
	for _, t := range released {
		if t.platform == here {
			return []target{t}, nil
		}
	}
	return nil, fmt.Errorf("%s is not a released platform; --all packs for those that are", here)
}

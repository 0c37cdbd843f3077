// Solves two files on a chiasma server, and prints the bounds and the steps.
package main

// The stubs go into this package, so that the example needs no import path of its own.
//go:generate protoc -I../../proto --go_out=Mchiasma/v1/chiasma.proto=./;main:. --go-grpc_out=Mchiasma/v1/chiasma.proto=./;main:. chiasma/v1/chiasma.proto

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/durationpb"
)

func main() {
	if len(os.Args) != 4 {
		fmt.Fprintln(os.Stderr, "usage: solve HOST:PORT INITIAL TARGET")
		os.Exit(2)
	}
	if err := solve(context.Background(), os.Args[1], os.Args[2], os.Args[3]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func solve(ctx context.Context, server, initial, target string) error {
	connection, err := grpc.Dial(server, grpc.WithInsecure())
	if err != nil {
		return err
	}
	defer connection.Close()
	client := NewChiasmaServiceClient(connection)

	request := &SubmitRequest{}
	if request.Initial, err = inputs(initial); err != nil {
		return err
	}
	if request.Target, err = inputs(target); err != nil {
		return err
	}
	submitted, err := client.Submit(ctx, request)
	if err != nil {
		return err
	}

	var job *Job
	poll := &StatusRequest{JobId: submitted.JobId, Wait: durationpb.New(30 * time.Second)}
	for job.GetEndTime() == nil {
		status, err := client.Status(ctx, poll)
		if err != nil {
			return err
		}
		job = status.Job
	}
	if failure := job.GetError(); failure != nil {
		return fmt.Errorf("%v: %s", failure.Reason, failure.Message)
	}

	parts, err := client.Fetch(ctx, &FetchRequest{JobId: job.Id})
	if err != nil {
		return err
	}
	out := bufio.NewWriter(os.Stdout)
	for {
		part, err := parts.Recv()
		if err == io.EOF {
			return out.Flush()
		} else if err != nil {
			return err
		}
		if summary := part.Summary; summary != nil {
			fmt.Fprintf(out, "distance between %d and %d\n", summary.LowerBound, summary.Steps)
		}
		for _, s := range part.Steps {
			fmt.Fprintf(out, "S\t%d\t%s\t%d\t%s\t%d\n", s.Number, name(s.X), s.I, name(s.Y), s.J)
		}
	}
}

// A request holds up to 128 MiB. Larger files go through Upload.
func inputs(path string) ([]*Input, error) {
	data, err := os.ReadFile(path)
	return []*Input{{Name: filepath.Base(path), Content: &Input_File{File: data}}}, err
}

// As in a script file.
func name(id *StringId) string {
	switch {
	case id.GetU() != 0:
		return fmt.Sprint("u", id.GetU())
	case id.GetV() != 0:
		return fmt.Sprint("v", id.GetV())
	default:
		return fmt.Sprint("a", id.GetInitial())
	}
}

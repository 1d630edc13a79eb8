package main

import (
	"context"

	"golang.org/x/sys/windows/svc"

	"github.com/geokrige/geokrige-gis/engine"
)

// asService runs the daemon for the service manager, which must have started this process.
func asService(ctx context.Context, run func(context.Context) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	s := &service{run: func() error { return run(ctx) }, stop: stop}
	if err := svc.Run("", s); err != nil { // a service with a process to itself needs no name
		return engine.InputErrorf("--service is for the command line of a Windows service (%w): leave it out here", err)
	}
	return s.err
}

type service struct {
	run  func() error
	stop func()
	err  error
}

// Execute is the life of the service.
func (s *service) Execute(_ []string, requests <-chan svc.ChangeRequest, states chan<- svc.Status) (ownCode bool, code uint32) {
	ended := make(chan error)
	go func() { ended <- s.run() }()
	states <- svc.Status{State: svc.Running, Accepts: svc.AcceptStop | svc.AcceptShutdown}
	for {
		select {
		case s.err = <-ended:
			if s.err != nil {
				return true, exitFailed
			}
			return false, 0
		case request := <-requests:
			if request.Cmd == svc.Stop || request.Cmd == svc.Shutdown {
				states <- svc.Status{State: svc.StopPending, WaitHint: 10_000}
				s.stop()
			} else {
				states <- request.CurrentStatus
			}
		}
	}
}

package main

import (
	"context"

	"golang.org/x/sys/windows/svc"
)

// supervised runs the program, and answers the service manager if that started it.
func supervised(ctx context.Context, run func(context.Context) int) int {
	if is, _ := svc.IsWindowsService(); !is {
		return run(ctx)
	}
	s := &service{run: run, status: exitFailed}
	if svc.Run("", s) != nil { // a service with a process to itself needs no name
		return exitFailed
	}
	return s.status
}

type service struct {
	run    func(context.Context) int
	status int
}

// Execute is the life of the service.
func (s *service) Execute(_ []string, requests <-chan svc.ChangeRequest, states chan<- svc.Status) (ownCode bool, code uint32) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	ended := make(chan int)
	go func() { ended <- s.run(ctx) }()
	states <- svc.Status{State: svc.Running, Accepts: svc.AcceptStop | svc.AcceptShutdown}
	for {
		select {
		case s.status = <-ended:
			return s.status != 0, uint32(s.status)
		case request := <-requests:
			if request.Cmd == svc.Stop || request.Cmd == svc.Shutdown {
				states <- svc.Status{State: svc.StopPending, WaitHint: 10_000}
				stop()
			} else {
				states <- request.CurrentStatus
			}
		}
	}
}

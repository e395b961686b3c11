package lab

import (
	"context"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/operate"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/saved"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
)

// errStoppedEarly is the error of a Start that Stop has overtaken.
var errStoppedEarly = failure.Reworded(failure.ErrNotRunning, "the sandbox was stopped before it had finished starting")

// Start starts a sandbox. After an error nothing runs, a saved cluster has all
// its data, and of a new one no file is left.
func Start(ctx context.Context, o *settings.Options) (l *Lab, err error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	var h *home.Home
	if o.Dir != "" {
		if h, err = home.Make(o.Dir); err != nil {
			return nil, saved.ExplainLock(o.Dir, err)
		}
	}
	if l, err = configure(h, o); err != nil {
		if h != nil {
			h.Unlock()
		}
		return nil, err
	}
	// A Stop that comes through the API waits for this, as for any other action.
	l.background.Add(1)
	err = l.boot(ctx, o)
	l.background.Done()
	if err != nil {
		<-l.done
		return nil, err
	}
	return l, nil
}

// configure works out the settings and the directives, and touches nothing.
func configure(h *home.Home, o *settings.Options) (*Lab, error) {
	s, err := settings.Merge(h, o)
	if err != nil {
		return nil, err
	}
	blueprint, notices, err := settings.NewBlueprint(s, dirOf(h))
	if err != nil {
		return nil, err
	}
	if len(s.Ports) == 0 && o.Forming == settings.FormOrResume {
		more, err := operate.CheckShape(s.Size(o), s.Replicas)
		if err != nil {
			return nil, err
		}
		notices = append(notices, more...)
	}
	for _, notice := range notices {
		o.Notify(notice)
	}
	return assemble(h, s, blueprint, o)
}

// boot takes the sandbox from its settings to a cluster, or else begins to stop it.
func (l *Lab) boot(ctx context.Context, o *settings.Options) error {
	defer l.Fleet.Hurry()()
	to := report.AsNotices(o.Notify)
	l.History.Source = record.Source{Survey: l.Fleet.Survey, Describe: l.describeReports}
	booted := make(chan struct{})
	defer close(booted)
	l.spawn(func() { l.History.Keep(l.Life, booted) })
	err := l.Fleet.Enlist(o)
	l.Exporter.Certificates = l.Fleet.Certificates
	newFiles := l.Fleet.MissingFiles()
	if err == nil {
		err = l.Operator.WhileLoading(ctx, to, func() error { return l.Fleet.Start(ctx, func() error { return l.serveAPI(o) }) })
	}
	launched := err == nil
	if launched {
		l.spawn(l.Operator.Sweep)
		err = l.bringUp(ctx, to, o)
	}
	if err == nil && len(o.Import) > 0 {
		verb, leave := l.Verbs.Enter(ctx)
		_, err = l.Importer.Import(verb, to, o.Import...)
		leave()
	}
	stopped := l.Life.Err() != nil
	if stopped {
		err = errStoppedEarly
	} else if err == nil {
		return nil
	}
	l.beginStop(context.Background())
	// Clients know where a saved cluster is, and may have written to it already.
	if wasSaved := len(l.Fleet.Settings.Ports) > 0; wasSaved && (launched || stopped) {
		return err
	}
	l.Fleet.Kill(l.Fleet.Ports())
	if l.home != nil && !l.home.Lost() {
		_ = l.home.Remove(newFiles...) // The error that led here matters more.
	}
	return err
}

// bringUp takes nodes that have started as far as was asked, and notes the state that a reset returns to.
func (l *Lab) bringUp(ctx context.Context, to report.Audience, o *settings.Options) error {
	fresh := !l.Fleet.Survey().Formed()
	if o.Forming != settings.LeaveAlone {
		if err := l.Operator.BringUp(ctx, to, o.Forming == settings.FormOrResume); err != nil {
			return err
		}
	}
	note := l.Keeper.NoteReady
	if fresh && o.Forming == settings.FormOrResume {
		note = l.Keeper.NoteFormed
	}
	err := note(ctx)
	if err == nil && o.As != nil && !fresh {
		err = l.Keeper.NoteVersions(ctx, l.Fleet.Settings.Versions)
	}
	if err != nil {
		o.Notify(err.Error()) // The cluster is of use without it.
		return nil
	}
	l.spawn(func() { l.Keeper.AwaitFirst(o.Notify) })
	return nil
}

package campaign

import (
	"fmt"
	"slices"

	"pinfeed/internal/deliver"
)

// pagesOn returns the job's pages on a printer, numbered as the job knows them.
func (j *job) pagesOn(printer Printer) (pages []int) {
	for _, label := range printer.Paper() {
		if page := label - j.first() + 1; page >= 1 && page <= j.pages() {
			pages = append(pages, page)
		}
	}
	return pages
}

func (r *room) paperOf(j *job) (pages []int) {
	for _, printer := range r.printers {
		pages = append(pages, j.pagesOn(printer)...)
	}
	return pages
}

func (r *room) checkReported(j *job, total int) {
	if !slices.Contains(r.paperOf(j), total) {
		r.fail("%s: page %d was reported before it was on paper", j.name, total)
	}
}

// judge returns every way in which the room has broken the promise.
func (r *room) judge(total *tally) []string {
	limits := r.printers[0].Limits()
	var pages, runs, moves, faults, spent int
	for _, j := range r.jobs {
		problems, doubles := r.judgeJob(j, limits)
		for _, problem := range problems {
			r.fail("%s: %s: %v", j.name, problem, r.paperOf(j))
		}
		pages, runs, moves = pages+j.pages(), runs+j.runs, moves+j.moves
		total.NamedDoubles, total.Replays = total.NamedDoubles+doubles, total.Replays+j.replays
		if !j.completed {
			total.LeftHeld++
		}
	}
	for _, printer := range r.printers {
		faults, spent = faults+printer.Limits().Faults, spent+printer.Spent()
	}
	// Each mishap may cost a window and the page being printed. A fault that repeats
	// for ever may strike no more often than each run may try, or pages get through.
	mishaps := faults
	if r.endless() {
		mishaps = min(faults, deliver.MaxAttempts*runs+pages)
	}
	if most := pages + (mishaps+r.interrupted+moves)*(limits.Window+1); spent > most {
		r.fail("%d pages were spent on %d, more than the bound of %d", spent, pages, most)
	}
	total.Rooms, total.Jobs, total.Pages, total.Runs = total.Rooms+1, total.Jobs+len(r.jobs), total.Pages+pages, total.Runs+runs
	total.Faults, total.Interruptions = total.Faults+faults, total.Interruptions+r.interrupted
	total.ClassMoves, total.Spent = total.ClassMoves+moves, total.Spent+spent
	return r.problems
}

func (r *room) judgeJob(j *job, limits Limits) (problems []string, doubles int) {
	object := func(format string, args ...any) { problems = append(problems, fmt.Sprintf(format, args...)) }
	events, paper := j.heard.Events(), r.paperOf(j)
	named := map[int]int{}
	for _, doubt := range events.Doubts() {
		if len(doubt) > limits.Window {
			object("pages %v are in doubt, more than the window of %d", doubt, limits.Window)
		}
		for _, page := range doubt {
			named[page]++
		}
	}
	// A printer that a job has left may yet print what it holds, after the rest.
	stayed := j.moves == 0
	copies := map[int]int{}
	for _, page := range paper {
		switch copies[page]++; {
		case copies[page] == 1 && page != len(copies) && stayed:
			object("page %d is lost or out of order", len(copies))
		case copies[page] == 1:
		case limits.Exact && stayed:
			object("page %d is doubled although the printer could tell", page)
		case copies[page] > named[page]+1:
			object("page %d is doubled and was not named", page)
		default:
			doubles++
		}
	}
	if j.completed && (len(copies) != j.pages() || events.Total != j.pages()) {
		object("it completed with %d of its %d pages on paper, and %d reported", len(copies), j.pages(), events.Total)
	}
	if j.completed && stayed && !slices.Equal(paper, j.atCompletion) {
		object("pages came out after it completed with %v", j.atCompletion)
	}
	return problems, doubles
}

package judge

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
)

// maxQuestions is how many open places are tried in every combination. Further ones keep their first answer.
const maxQuestions = 7

type topic int

const (
	sendsFirst topic = iota
	needsAnyOne
	sendsOneMessage
)

// question is a place that the standard leaves open, as docs/untidy.md lists them.
type question struct {
	topic topic
	node  string
}

func (r repair) questions() (all []question) {
	for _, file := range []*rawbpmn.File{r.after, r.before} {
		for _, node := range file.All(rawbpmn.IsNode) {
			for _, t := range topicsOf(file, node) {
				if q := (question{topic: t, node: rawbpmn.ID(node)}); !slices.Contains(all, q) {
					all = append(all, q)
				}
			}
		}
	}
	return all
}

func topicsOf(file *rawbpmn.File, node *element) (topics []topic) {
	sent, received := file.Sent(node), file.Received(node)
	if rawbpmn.IsActivity(node) && len(sent) > 0 && len(received) > 0 {
		topics = append(topics, sendsFirst)
	}
	if rawbpmn.IsActivity(node) && node.Tag != "receiveTask" && len(received) > 1 {
		topics = append(topics, needsAnyOne)
	}
	unnamed := map[[2]string]int{}
	for _, flow := range sent {
		if rawbpmn.Get(flow, "name") == "" {
			unnamed[route(file, flow)]++
		}
		if unnamed[route(file, flow)] > 1 {
			return append(topics, sendsOneMessage)
		}
	}
	return topics
}

// reading answers yes to the questions whose bits are set.
func reading(questions []question, answers int) executor.Options {
	yes := map[topic][]string{}
	for i, q := range questions {
		if answers&(1<<i) != 0 {
			yes[q.topic] = append(yes[q.topic], q.node)
		}
	}
	return executor.Options{SendFirst: yes[sendsFirst], AnyOne: yes[needsAnyOne], OneMessage: yes[sendsOneMessage]}
}

// attempt is the ruling under one reading.
type attempt struct {
	Ruling
	// lively says that the messages of the open places can arrive, in one model at least. Without that rank, a
	// reading under which nothing happens would excuse every loss.
	lively bool
	// safe is of the mended model. Of two refutations, that of a safe reading says more.
	safe bool
}

func (a attempt) isBetterThan(b attempt) bool {
	if a.lively != b.lively {
		return a.lively
	}
	return b.Verdict == Refuted && (a.Verdict != Refuted || a.safe && !b.safe)
}

func (r repair) underBestReading() Ruling {
	questions := r.questions()
	tried := questions[:min(len(questions), maxQuestions)]
	before, after := plain(r.before), plain(r.after)
	var best attempt
	for answers := range 1 << len(tried) {
		p, err := playBoth(before, after, reading(tried, answers))
		if err != nil {
			return refuted("the files cannot be played: " + err.Error())
		}
		next := attempt{
			Ruling: r.judge(p),
			lively: openMessagesArrive(p.before, questions) || openMessagesArrive(p.after, questions),
			safe:   p.outcome.Verdict != executor.Unsafe,
		}
		if answers == 0 || next.isBetterThan(best) {
			best = next
		}
		if best.lively && best.Verdict != Refuted || best.Verdict == Beyond {
			break
		}
	}
	if best.Verdict == Refuted && len(tried) < len(questions) {
		return Ruling{Verdict: Beyond}
	}
	return best.Ruling
}

// IsSafe tells whether the executor finds no fault under some reading, and needs no more than so many states.
func IsSafe(content []byte, maxStates int) bool {
	file, err := rawbpmn.Parse(content)
	if err != nil {
		return false
	}
	questions := repair{before: file, after: file}.questions()
	if len(questions) > maxQuestions {
		return false
	}
	content = plain(file)
	for answers := range 1 << len(questions) {
		options := reading(questions, answers)
		options.MaxStates = maxStates
		outcome, err := executor.Collaboration(content, options)
		if err != nil || len(outcome.Broken) > 0 || outcome.Space().Exhausted {
			return false
		}
		// The space is that of one instance. A fault of several may lie beyond so few states.
		if outcome.Verdict == executor.Beyond {
			outcome, _ = executor.Collaboration(content, reading(questions, answers)) // it has been read once
		}
		if outcome.Verdict != executor.Unsafe && !outcome.Mute {
			return true
		}
	}
	return false
}

func playBoth(before, after []byte, options executor.Options) (play, error) {
	mended, err := executor.Collaboration(after, options)
	if err != nil {
		return play{}, err
	}
	broken, err := executor.Collaboration(before, options)
	if err != nil {
		return play{}, err
	}
	return play{outcome: mended, before: broken.Space(), after: mended.Space(), mended: after, options: options}, nil
}

func openMessagesArrive(space *executor.Space, questions []question) bool {
	return !slices.ContainsFunc(space.Messages, func(m *executor.Message) bool {
		isAtAnEnd := func(q question) bool {
			return slices.Contains(m.Senders, q.node) || slices.Contains(m.Receivers, q.node)
		}
		return !m.Arrives && slices.ContainsFunc(questions, isAtAnEnd)
	})
}

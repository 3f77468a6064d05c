package speech

import "sync"

// A Microphone holds live speech between its encoder and a Stream, which runs on
// another clock. Any goroutine may use it. While it is off, the stream plays its clip.
type Microphone struct {
	mu      sync.Mutex
	on      bool
	flowing bool // since it last ran dry
	frames  []Frame
}

// The frames that a microphone holds.
const (
	cushion = 4  // before it starts to give them, since they come unevenly
	mostLag = 15 // beyond it, the oldest is lost
)

// Switch turns the microphone on or off, and forgets what it holds.
func (m *Microphone) Switch(on bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.on, m.flowing, m.frames = on, false, nil
}

// IsOn reports whether the stream gets the microphone's speech. A nil one is off.
func (m *Microphone) IsOn() bool {
	if m == nil {
		return false
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.on
}

// Put adds a frame.
func (m *Microphone) Put(f Frame) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.frames = append(m.frames[max(0, len(m.frames)+1-mostLag):], f)
}

// next returns the frame that is due, or silence if it has yet to come. What
// was said before a burst, such as in the queue, must not delay all of it.
func (m *Microphone) next(firstOfBurst bool) Frame {
	m.mu.Lock()
	defer m.mu.Unlock()
	if firstOfBurst {
		m.frames = m.frames[max(0, len(m.frames)-cushion):]
	}
	if m.flowing = len(m.frames) >= cushion || m.flowing && len(m.frames) > 0; !m.flowing {
		clip := builtIn()
		return clip[len(clip)-1] // it ends in silence
	}
	f := m.frames[0]
	m.frames = m.frames[1:]
	return f
}

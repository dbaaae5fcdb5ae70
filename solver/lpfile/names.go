package lpfile

import "hash/maphash"

// names numbers the names of rows or columns in the order in which they are added. It is a hash table with linear
// probing. A map would take three times the memory, and half of the time of reading a large file.
type names struct {
	list  []string
	slots []nameSlot
}

// nameSlot holds a name's hash, and its number plus 1. The zero value is an empty slot.
type nameSlot struct{ hash, number uint32 }

var nameSeed = maphash.MakeSeed()

// slot returns the slot that holds a name or would hold it, and the name's hash.
func (n *names) slot(name string) (*nameSlot, uint32) {
	if n.slots == nil {
		n.slots = make([]nameSlot, 64)
	}
	hash := uint32(maphash.String(nameSeed, name))
	mask := uint32(len(n.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		if s := &n.slots[at]; s.number == 0 || s.hash == hash && n.list[s.number-1] == name {
			return s, hash
		}
	}
}

// find returns the number of a name, if it has one.
func (n *names) find(name string) (int, bool) {
	s, _ := n.slot(name)
	return int(s.number) - 1, s.number > 0
}

func (n *names) has(name string) bool {
	_, ok := n.find(name)
	return ok
}

// add returns the number of a name, and gives it the next one if it is new.
func (n *names) add(name string) (number int, isNew bool) {
	s, hash := n.slot(name)
	if s.number > 0 {
		return int(s.number) - 1, false
	}
	n.list = push(n.list, name)
	*s = nameSlot{hash: hash, number: uint32(len(n.list))}
	if 3*len(n.list) > 2*len(n.slots) {
		n.grow()
	}
	return len(n.list) - 1, true
}

func (n *names) grow() {
	old := n.slots
	n.slots = make([]nameSlot, 2*len(old))
	mask := uint32(len(n.slots) - 1)
	for _, s := range old {
		if s.number == 0 {
			continue
		}
		at := s.hash & mask
		for n.slots[at].number != 0 {
			at = (at + 1) & mask
		}
		n.slots[at] = s
	}
}

// push is append with doubling. Append grows a long slice by a quarter, and so leaves four times as much garbage.
func push[T any](list []T, element T) []T {
	if len(list) == cap(list) {
		list = append(make([]T, 0, 2*len(list)+8), list...)
	}
	return append(list, element)
}

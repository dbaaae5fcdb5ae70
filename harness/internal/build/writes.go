package build

// writeLog tells a program's outputs from its inputs, by their paths. A command line names both alike, and the
// system does not say who has changed a file. But a user changes an input once, and a program writes its output
// again and again.
type writeLog map[string]writeHistory

type writeHistory struct {
	// isCreated is set if the file was not there before some attempt.
	isCreated bool
	// byPoint counts the attempts of each series and worker count, as a program may write a file only at some counts.
	byPoint map[string]attemptCount
}

type attemptCount struct{ wrote, leftAlone int }

// note adds one attempt that left a file alone, or else some that wrote it.
func (l writeLog) note(path, point string, writes int, isCreated bool) {
	h := l[path]
	if h.byPoint == nil {
		h.byPoint = map[string]attemptCount{}
	}
	count := h.byPoint[point]
	count.wrote += writes
	if writes == 0 {
		count.leftAlone++
	}
	h.byPoint[point] = count
	h.isCreated = h.isCreated || isCreated
	l[path] = h
}

// isOutput reports whether the runs are known to write a file.
func (l writeLog) isOutput(path string) bool {
	var all attemptCount
	for _, count := range l[path].byPoint {
		if count.wrote >= max(2, count.leftAlone) {
			return true
		}
		all.wrote += count.wrote
		all.leftAlone += count.leftAlone
	}
	return l[path].isCreated || all.wrote >= max(2, all.leftAlone)
}

// mayBeOutput reports whether every attempt so far at some worker count has written a file.
func (l writeLog) mayBeOutput(path string) bool {
	for _, count := range l[path].byPoint {
		if count.leftAlone == 0 {
			return true
		}
	}
	return false
}

// wasLeftAlone reports whether some attempt has not written the file.
func (h writeHistory) wasLeftAlone() bool {
	for _, count := range h.byPoint {
		if count.leftAlone > 0 {
			return true
		}
	}
	return false
}

// isAlwaysWritten reports whether there has been an attempt that wrote a file, and none that left it alone.
func (l writeLog) isAlwaysWritten(path string) bool {
	return l[path].byPoint != nil && !l[path].wasLeftAlone()
}

// isFitful reports whether a file that was there before the first attempt has been left alone by some attempt.
func (l writeLog) isFitful(path string) bool { return !l[path].isCreated && l[path].wasLeftAlone() }

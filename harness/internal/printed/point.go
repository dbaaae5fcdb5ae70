package printed

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// variableName matches the names that the variables have in a written MPS file.
var variableName = lazy.Compile(`^X[1-9]\d{0,8}$`)

// Point reads the values of a problem's cols variables from a program's solution file. The file holds them in order,
// as plain numbers or as a Matrix Market vector, or else by name. Plain numbers may go on with the variables that
// lpscale has added to the written problem.
func Point(path string, cols int) ([]float64, error) {
	content, err := text.ReadLarge(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the solution: %s", err.Error())
	}
	var lines []pointLine
	number, hasNames := 0, false
	for line := range strings.Lines(content) {
		number++
		words := strings.FieldsFunc(line, isSeparator)
		if len(words) > 0 && !strings.ContainsAny(words[0][:1], "%#") {
			lines = append(lines, pointLine{path: path, number: number, words: words})
			hasNames = hasNames || lines[len(lines)-1].nameAt() >= 0
		}
	}
	banner, _, _ := strings.Cut(strings.ToLower(content), "\n")
	switch isMarket := strings.HasPrefix(banner, "%%matrixmarket") && lines != nil; {
	case hasNames:
		return namedPoint(lines, cols)
	case isMarket && strings.Contains(banner, "coordinate"):
		return coordinatePoint(lines[1:], cols)
	case isMarket:
		lines = lines[1:] // the size
	}
	x := []float64{}
	for _, line := range lines {
		for i := range line.words {
			v, err := line.value(i)
			if err != nil {
				return nil, err
			}
			x = append(x, v)
		}
	}
	return x, nil
}

func isSeparator(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;=[]", r) }

// pointLine is a line of a solution file that is neither blank nor a comment.
type pointLine struct {
	path   string
	number int
	words  []string
}

func (l pointLine) errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", l.path, l.number, fmt.Sprintf(format, args...))
}

// value returns the i-th word as a number. One that is not finite is left for verification to refuse.
func (l pointLine) value(i int) (float64, error) {
	v, err := strconv.ParseFloat(strings.NewReplacer("D", "e", "d", "e").Replace(l.words[i]), 64)
	if err != nil {
		return 0, l.errorf("%s is no number; have the program write only the values of x, or lines such as X1 0.5",
			text.Quote(l.words[i]))
	}
	return v, nil
}

// nameAt returns the place of a variable's name among the words, or −1.
func (l pointLine) nameAt() int {
	isName := func(word string) bool { return word[0] == 'X' && variableName().MatchString(word) }
	return slices.IndexFunc(l.words, isName)
}

// namedPoint takes for each variable the first number after its first mention, as its reduced cost may follow in
// the same line or a later one. A variable that is not mentioned is 0.
func namedPoint(lines []pointLine, cols int) ([]float64, error) {
	x := make([]float64, cols)
	isSet := make([]bool, cols)
	for _, line := range lines {
		at := line.nameAt()
		if at < 0 {
			continue
		}
		j, _ := strconv.Atoi(line.words[at][1:]) // it has matched variableName
		if j > cols {
			return nil, line.errorf("the problem has no variable X%d; check that the program solved this problem", j)
		}
		for i := at + 1; i < len(line.words) && !isSet[j-1]; i++ {
			v, err := line.value(i)
			x[j-1], isSet[j-1] = v, err == nil
		}
		if !isSet[j-1] {
			return nil, line.errorf("X%d has no value; have the program write lines such as X1 0.5", j)
		}
	}
	return x, nil
}

// coordinatePoint reads the entries of a sparse row or column.
func coordinatePoint(lines []pointLine, cols int) ([]float64, error) {
	x := make([]float64, cols)
	for _, line := range lines {
		if len(line.words) != 3 {
			return nil, line.errorf("expected a row, a column and a value; write the entry so")
		}
		row, rowErr := strconv.Atoi(line.words[0])
		col, colErr := strconv.Atoi(line.words[1])
		if rowErr != nil || colErr != nil || min(row, col) != 1 {
			return nil, line.errorf("the entry is not of a vector; write x as one row or one column")
		}
		v, err := line.value(2)
		if err != nil {
			return nil, err
		}
		if j := max(row, col); j <= cols {
			x[j-1] = v
		}
	}
	return x, nil
}

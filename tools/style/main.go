// Command style checks the rules of docs/developing.md that golangci-lint has no linter for.
// It runs under go vet: go vet -vettool=PATH ./...
package main

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/unitchecker"
)

var analyzer = &analysis.Analyzer{
	Name: "style",
	Doc:  "report hidden assignments, several calls in one assignment, and unkeyed struct literals",
	Run:  run,
}

func main() { unitchecker.Main(analyzer) }

func run(pass *analysis.Pass) (any, error) {
	for _, file := range pass.Files {
		if ast.IsGenerated(file) {
			continue
		}
		for node := range ast.Preorder(file) {
			switch n := node.(type) {
			case *ast.IfStmt:
				checkInit(pass, n.Init, n.Cond)
			case *ast.SwitchStmt:
				checkInit(pass, n.Init, conditions(n)...)
			case *ast.AssignStmt:
				checkAssignment(pass, n)
			case *ast.CompositeLit:
				checkLiteral(pass, n)
			}
		}
	}
	return nil, nil
}

// conditions returns the expressions that choose a case.
func conditions(s *ast.SwitchStmt) []ast.Expr {
	if s.Tag != nil {
		return []ast.Expr{s.Tag}
	}
	var all []ast.Expr
	for _, clause := range s.Body.List {
		all = append(all, clause.(*ast.CaseClause).List...)
	}
	return all
}

// checkInit accepts a statement before a condition only if it declares a variable, or assigns an
// error, that the condition reads.
func checkInit(pass *analysis.Pass, init ast.Stmt, conditions ...ast.Expr) {
	if init == nil {
		return
	}
	if assignment, ok := init.(*ast.AssignStmt); ok {
		for _, target := range assignment.Lhs {
			name, ok := target.(*ast.Ident)
			if !ok || !reads(conditions, name.Name) {
				continue
			}
			isError := types.Identical(pass.TypesInfo.TypeOf(name), types.Universe.Lookup("error").Type())
			if assignment.Tok == token.DEFINE || isError {
				return
			}
		}
	}
	pass.Reportf(init.Pos(), "statement hidden in a condition; give it a line of its own")
}

func reads(expressions []ast.Expr, name string) bool {
	for _, e := range expressions {
		for node := range ast.Preorder(e) {
			if id, ok := node.(*ast.Ident); ok && id.Name == name {
				return true
			}
		}
	}
	return false
}

// checkAssignment accepts a parallel assignment only of simple values, as in a swap.
func checkAssignment(pass *analysis.Pass, a *ast.AssignStmt) {
	if len(a.Rhs) > 1 && slices.ContainsFunc(a.Rhs, func(e ast.Expr) bool { return !isSimple(pass, e) }) {
		pass.Reportf(a.Pos(), "parallel assignment of calls or literals; assign one thing a line")
	}
}

// isSimple reports whether e has no composite literal, and no call but conversions, len, min and max.
func isSimple(pass *analysis.Pass, e ast.Expr) bool {
	for node := range ast.Preorder(e) {
		switch n := node.(type) {
		case *ast.CompositeLit, *ast.FuncLit:
			return false
		case *ast.CallExpr:
			name, _ := n.Fun.(*ast.Ident)
			isPlain := name != nil && slices.Contains([]string{"len", "min", "max"}, name.Name)
			if !isPlain && !pass.TypesInfo.Types[n.Fun].IsType() {
				return false
			}
		}
	}
	return true
}

// checkLiteral demands keys in a literal of a struct with several fields. The rows of a test's
// table, whose type has no name, may go without.
func checkLiteral(pass *analysis.Pass, literal *ast.CompositeLit) {
	if len(literal.Elts) < 2 {
		return
	}
	if _, keyed := literal.Elts[0].(*ast.KeyValueExpr); keyed {
		return
	}
	t := pass.TypesInfo.TypeOf(literal)
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	_, isStruct := t.Underlying().(*types.Struct)
	_, isUnnamed := t.(*types.Struct)
	inTest := strings.HasSuffix(pass.Fset.File(literal.Pos()).Name(), "_test.go")
	if isStruct && (!isUnnamed || !inTest) {
		pass.Reportf(literal.Pos(), "struct literal without keys")
	}
}

package main

import (
	"fmt"
	"go/ast"
	"go/doc"
	"go/doc/comment"
	"go/format"
	"go/printer"
	"go/token"
	"html"
	"path"
	"regexp"
	"slices"
	"strings"
)

// A page is the reference while it is written. Its anchors are names as a cell
// spells them, such as fpca.Classify and fpca.Search.Solution.
type page struct {
	strings.Builder
	files *token.FileSet
	types map[string]bool
	pkg   *doc.Package // the one being written
}

func render(files *token.FileSet, packages []*doc.Package) string {
	p := &page{files: files, types: map[string]bool{}}
	p.WriteString(`<dl class="packages">`)
	for _, pkg := range packages {
		fmt.Fprintf(p, `<dt><a href="#%s">%s</a></dt><dd>%s</dd>`, pkg.Name, pkg.ImportPath, html.EscapeString(pkg.Synopsis(pkg.Doc)))
		for _, t := range pkg.Types {
			p.types[pkg.Name+"."+t.Name] = true
		}
	}
	p.WriteString("</dl>\n")
	for _, p.pkg = range packages {
		p.writePackage()
	}
	return p.String()
}

func (p *page) writePackage() {
	fmt.Fprintf(p, `<h2 id="%s">Package %s</h2>`, p.pkg.Name, p.pkg.ImportPath)
	p.writeDoc(p.pkg.Doc, p.pkg.Examples)
	funcs := p.pkg.Funcs
	var types []string
	for _, t := range p.pkg.Types {
		funcs, types = append(funcs, t.Funcs...), append(types, t.Name)
	}
	var names []string
	for _, f := range funcs {
		names = append(names, f.Name)
	}
	p.writeIndex("Functions", names)
	p.writeIndex("Types", types)
	p.writeValues(p.pkg.Consts, p.pkg.Vars)
	p.writeFuncs("", funcs)
	for _, t := range p.pkg.Types {
		fmt.Fprintf(p, `<h3 id="%s.%s">type %[2]s</h3>`, p.pkg.Name, t.Name)
		p.writeCode(t.Decl)
		p.writeDoc(t.Doc, t.Examples)
		p.writeValues(t.Consts, t.Vars)
		p.writeFuncs(t.Name+".", t.Methods)
	}
}

func (p *page) writeIndex(title string, names []string) {
	if len(names) == 0 {
		return
	}
	p.WriteString(`<p class="names"><b>` + title + "</b>")
	for _, name := range slices.Sorted(slices.Values(names)) {
		fmt.Fprintf(p, ` <a href="#%s.%s">%[2]s</a>`, p.pkg.Name, name)
	}
	p.WriteString("</p>\n")
}

func (p *page) writeValues(consts, vars []*doc.Value) {
	for _, v := range append(consts, vars...) {
		for _, name := range v.Names {
			fmt.Fprintf(p, `<span id="%s.%s"></span>`, p.pkg.Name, name)
		}
		p.writeCode(v.Decl)
		p.writeDoc(v.Doc, nil)
	}
}

// writeFuncs writes functions, or with a receiver such as "Search." its methods.
func (p *page) writeFuncs(receiver string, funcs []*doc.Func) {
	heading := "h3"
	if receiver != "" {
		heading = "h4"
	}
	for _, f := range funcs {
		fmt.Fprintf(p, `<%s id="%s.%s">func %[3]s</%[1]s>`, heading, p.pkg.Name, receiver+f.Name)
		p.writeCode(f.Decl)
		p.writeDoc(f.Doc, f.Examples)
	}
}

func (p *page) writeDoc(text string, examples []*doc.Example) {
	out := p.pkg.Printer()
	out.HeadingLevel = 4
	out.DocLinkURL = func(l *comment.DocLink) string {
		if strings.Contains(l.ImportPath, "/fixedpoints/") {
			return "#" + strings.TrimSuffix(path.Base(l.ImportPath)+strings.TrimSuffix("."+l.Recv, ".")+"."+l.Name, ".")
		}
		if l.ImportPath == "" {
			return "#" + p.pkg.Name + strings.TrimSuffix("."+l.Recv, ".") + "." + l.Name
		}
		return l.DefaultURL("https://pkg.go.dev")
	}
	p.Write(out.HTML(p.pkg.Parser().Parse(text)))
	for _, e := range examples {
		fmt.Fprintf(p, "<details><summary>Example %s</summary>", e.Suffix)
		p.writeCode(&printer.CommentedNode{Node: e.Code, Comments: e.Comments})
		p.WriteString("</details>\n")
	}
}

// word matches a string, a comment, or a name that may be qualified.
var word = regexp.MustCompile(`&#34;.*?&#34;|//.*|[\w.]+`)

// writeCode writes a declaration or an example, with links to the types that it names.
func (p *page) writeCode(node any) {
	var source strings.Builder
	_ = format.Node(&source, p.files, node) // It fails only on a node that is no syntax.
	code := source.String()
	if commented, ok := node.(*printer.CommentedNode); ok {
		if _, block := commented.Node.(*ast.BlockStmt); block {
			code = strings.TrimSpace(strings.ReplaceAll(strings.Trim(code, "{}"), "\n\t", "\n"))
		}
	}
	p.WriteString(`<pre class="highlight">` + word.ReplaceAllStringFunc(html.EscapeString(code), func(w string) string {
		if strings.HasPrefix(w, "//") {
			return `<span class="c1">` + w + "</span>"
		}
		for _, name := range []string{w, p.pkg.Name + "." + w} {
			if p.types[name] {
				return `<a href="#` + name + `">` + w + "</a>"
			}
		}
		return w
	}) + "</pre>\n")
}

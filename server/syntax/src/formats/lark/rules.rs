//! Makes the `Ast` of a file's statements. Each distinct use of a template gets a rule of its own.

use std::cmp::Reverse;

use cfg_base::limits::MAX_TEMPLATE_BYTES;
use cfg_base::present::{counted, text};
use cfg_base::text::Span;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::Literal;
use super::names::{self, Base, Meaning, Names};
use super::parser::{self, Definition, Node, NodeKind, Sequence, Statement, is_terminal};
use super::terminals::{self, Joined, Terminals};
use super::tokens::Kind;
use crate::ast::{self, BrokenText, Declaration, Expression, NameKind, Reference, Repeat};
use crate::formats::assembly::{Assembly, Choice, group};
use crate::formats::cursor::Token;
use crate::formats::fault::Fault;
use crate::problem::{Problem, ReadFailure};

struct Builder<'a, 't> {
    text: &'a str,
    assembly: &'a mut Assembly<'t>,
    names: &'a Names<'a>,
    terminals: Terminals<'a>,
    /// These names start statements that have syntax errors.
    broken: FxHashSet<&'a str>,
    /// This tells how the file spells its terminals, so that no string takes one of them for a name.
    spellings: FxHashSet<&'a str>,
    /// A literal is the same terminal wherever it stands, and is the named one that equals it.
    by_literal: FxHashMap<Literal, Symbol>,
    /// These are the terminals that rules use, each with its place and its priority.
    used: IndexMap<Symbol, (Span, i64, Joined)>,
    /// The uses of templates, each with its template and arguments.
    instances: IndexMap<String, (&'a Meaning<'a>, Vec<Symbol>)>,
    instance_bytes: usize,
}

/// A name of the `Ast`, and how it is written as an argument.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Symbol {
    name: String,
    kind: NameKind,
}

/// The parameters of a template, and what they stand for.
type Scope<'a> = FxHashMap<&'a str, Symbol>;

/// A rule that waits for its place in the order of the file.
type Pending<'a> = (&'a Definition, Reference, Result<Vec<Choice>, Fault>);

pub(super) fn add_all(
    text: &str,
    lines: &[Vec<Token<Kind>>],
    assembly: &mut Assembly<'_>,
) -> Result<(), ReadFailure> {
    let (mut statements, mut faulty) = (Vec::new(), Vec::new());
    for tokens in lines {
        match parser::statement(text, tokens) {
            Ok(statement) => statements.push(statement),
            Err(fault) => faulty.push((fault, &tokens[..])),
        }
    }
    let names = names::resolve(text, &statements, &mut assembly.reading.problems);
    let is_spelling = |it: &&Token<Kind>| it.is(Kind::Terminal) || it.is(Kind::Regex);
    let spellings = lines.iter().flatten().filter(is_spelling).map(|it| it.span.of(text));
    let mut builder = Builder {
        text,
        assembly,
        names: &names,
        terminals: Terminals::new(text, &names),
        broken: faulty.iter().filter_map(|it| head_of(it.1)).map(|it| it.of(text)).collect(),
        spellings: spellings
            .chain(names.keys().copied().filter(|it| names[it].base.is_some()))
            .collect(),
        by_literal: FxHashMap::default(),
        used: IndexMap::default(),
        instances: IndexMap::default(),
        instance_bytes: 0,
    };
    builder.join_terminals();
    let rules = builder.rules()?;
    builder.add_in_order(rules, faulty)?;
    builder.add_terminals(&statements);
    Ok(())
}

/// Finds the name that a faulty statement was meant to define.
fn head_of(tokens: &[Token<Kind>]) -> Option<Span> {
    let is_name = |it: &&Token<Kind>| it.is(Kind::Rule) || it.is(Kind::Terminal);
    let colon = tokens.iter().position(|it| it.is(Kind::Colon))?;
    tokens[..colon].iter().find(is_name).map(|it| it.span)
}

impl<'a> Builder<'a, '_> {
    fn join_terminals(&mut self) {
        for (&name, meaning) in self.names.iter().filter(|it| is_terminal(it.0)) {
            if let Ok(literal) = self.terminals.named(meaning.head) {
                self.by_literal.insert(literal, Symbol::new(name, NameKind::Opaque));
            }
        }
    }

    fn rules(&mut self) -> Result<Vec<Pending<'a>>, ReadFailure> {
        let mut rules = Vec::new();
        for (name, meaning) in self.names {
            if !is_terminal(name) && meaning.parameters().is_empty() {
                self.instantiate(name, meaning, &[], &mut rules)?;
            }
        }
        let mut done = 0;
        while let Some((name, (template, arguments))) = self.instances.get_index(done) {
            done += 1;
            self.instantiate(&name.clone(), template, &arguments.clone(), &mut rules)?;
        }
        Ok(rules)
    }

    fn instantiate(
        &mut self,
        name: &str,
        meaning: &Meaning<'a>,
        arguments: &[Symbol],
        rules: &mut Vec<Pending<'a>>,
    ) -> Result<(), ReadFailure> {
        for &definition in &meaning.definitions {
            let parameters = definition.parameters.iter().map(|it| it.of(self.text));
            let scope = parameters.zip(arguments.iter().cloned()).collect();
            let head = self.assembly.reference(definition.head, name, NameKind::Nonterminal);
            if !arguments.is_empty() {
                self.assembly.reading.ast.templates.instances.push(head.name);
            }
            match self.choices(&definition.choices, &scope) {
                Err(Fault::Limit(failure)) => return Err(failure),
                choices => rules.push((definition, head, choices)),
            }
        }
        Ok(())
    }

    fn add_in_order(
        &mut self,
        mut rules: Vec<Pending<'a>>,
        faulty: Vec<(Fault, &[Token<Kind>])>,
    ) -> Result<(), ReadFailure> {
        rules.sort_by_key(|it| it.0.head);
        let mut faulty = faulty.into_iter().peekable();
        for (definition, head, choices) in rules {
            while let Some((fault, tokens)) = faulty.next_if(|it| it.1[0].span < head.span) {
                self.add_faulty(fault, tokens)?;
            }
            match choices {
                Ok(choices) => {
                    self.assembly.add_rule(head, definition.colon, choices, None);
                    self.assembly.widen_last_rule(definition.span);
                    // The uses of a template are rules on one text, whose attachments count once.
                    let attachments = &mut self.assembly.reading.ast.attachments;
                    if attachments.last() != definition.attachments.last() {
                        attachments.extend(&definition.attachments);
                    }
                }
                Err(fault) => {
                    let mut names = Vec::new();
                    for node in definition.choices.iter().flat_map(|it| &it.nodes) {
                        node.walk(&mut |it| {
                            names.extend(matches!(it.kind, NodeKind::Name).then_some(it.span));
                        });
                    }
                    self.recover(fault, definition.span, Some(head), names)?;
                }
            }
        }
        faulty.try_for_each(|(fault, tokens)| self.add_faulty(fault, tokens))
    }

    fn add_faulty(&mut self, fault: Fault, tokens: &[Token<Kind>]) -> Result<(), ReadFailure> {
        let span = tokens.iter().map(|it| it.span).reduce(Span::cover).unwrap_or_default();
        let head = head_of(tokens).filter(|it| !is_terminal(it.of(self.text)));
        let names = tokens.iter().filter(|it| it.is(Kind::Rule) || it.is(Kind::Terminal));
        let names = names.map(|it| it.span).filter(|&it| Some(it) != head).collect();
        let head = head.map(|it| self.mention(it));
        self.recover(fault, span, head, names)
    }

    fn recover(
        &mut self,
        fault: Fault,
        span: Span,
        head: Option<Reference>,
        names: Vec<Span>,
    ) -> Result<(), ReadFailure> {
        let mentions = names.into_iter().map(|it| self.mention(it)).collect();
        self.assembly
            .recover(fault, BrokenText { span, head, starts_rule: head.is_some(), mentions })
    }

    fn mention(&mut self, span: Span) -> Reference {
        let name = span.of(self.text);
        let kind = if is_terminal(name) { NameKind::Opaque } else { NameKind::Nonterminal };
        self.assembly.reference(span, name, kind)
    }

    fn choices(&mut self, choices: &[Sequence], scope: &Scope) -> Result<Vec<Choice>, Fault> {
        let choice = |written: &Sequence| {
            let sequence = written.nodes.iter().map(|it| self.expression(it, scope));
            Ok(Choice { lead: written.lead, sequence: sequence.collect::<Result<_, _>>()? })
        };
        choices.iter().map(choice).collect()
    }

    fn expression(&mut self, node: &Node, scope: &Scope) -> Result<Expression, Fault> {
        match &node.kind {
            NodeKind::Group(choices) => Ok(group(node.span, self.choices(choices, scope)?)),
            &NodeKind::Repeat(ref operand, count, marks) => {
                let operand = self.expression(operand, scope)?;
                self.assembly.repeats.make(node.span, Repeat { operand, count, marks })
            }
            _ => {
                let symbol = self.symbol(node, scope)?;
                self.check_arguments(&symbol, node.span, 0)?;
                Ok(self.reference(node, &symbol).into())
            }
        }
    }

    /// The use of a template stands at its name, since its arguments are symbols too.
    fn reference(&mut self, node: &Node, symbol: &Symbol) -> Reference {
        let span = if let NodeKind::Use(name, _) = node.kind { name } else { node.span };
        self.assembly.reference(span, &symbol.name, symbol.kind)
    }

    fn symbol(&mut self, node: &Node, scope: &Scope) -> Result<Symbol, Fault> {
        let symbol = match &node.kind {
            NodeKind::Literal(literal) => self.literal(node.span, literal),
            NodeKind::Use(name, arguments) => self.instance(*name, arguments, scope)?,
            _ => self.named(node.span, scope),
        };
        if !scope.is_empty() {
            self.spend(symbol.name.len(), node.span)?;
        }
        Ok(symbol)
    }

    fn named(&mut self, span: Span, scope: &Scope) -> Symbol {
        let name = span.of(self.text);
        if let Some(argument) = scope.get(name) {
            return argument.clone();
        }
        let is_terminal = match self.names.get(name) {
            Some(meaning) => is_terminal(name) || meaning.base.is_some(),
            None => is_terminal(name) && self.broken.contains(name),
        };
        if !is_terminal {
            return Symbol::new(name, NameKind::Nonterminal);
        }
        let symbol = Symbol::new(name, NameKind::Opaque);
        self.use_named(&symbol, span);
        symbol
    }

    fn use_named(&mut self, symbol: &Symbol, span: Span) {
        if self.used.contains_key(symbol) {
            return;
        }
        let entry = match self.names.get(symbol.name.as_str()) {
            Some(meaning) => {
                let priority = meaning.definitions.first().map_or(0, |it| it.priority);
                (meaning.head, priority, self.terminals.named(meaning.head))
            }
            None => (span, 0, Err(text!("`{name}` has a syntax error", name = symbol.name))),
        };
        self.used.insert(symbol.clone(), entry);
    }

    fn literal(&mut self, span: Span, literal: &Literal) -> Symbol {
        if let Some(symbol) = self.by_literal.get(literal).cloned() {
            self.use_named(&symbol, span);
            return symbol;
        }
        let symbol = match literal {
            Literal::String(text)
                if !self.spellings.contains(text.as_str())
                    && (text.len() == 1 || !text.starts_with('"')) =>
            {
                Symbol::new(text, NameKind::Terminal)
            }
            _ => Symbol::new(span.of(self.text), NameKind::Pattern),
        };
        self.by_literal.insert(literal.clone(), symbol.clone());
        self.used.insert(symbol.clone(), (span, 0, Ok(literal.clone())));
        symbol
    }

    fn instance(&mut self, span: Span, written: &[Node], scope: &Scope) -> Result<Symbol, Fault> {
        let (template, mut arguments) = (self.named(span, scope), Vec::new());
        for node in written {
            let argument = self.symbol(node, scope)?;
            if self.parameters_of(&argument) == 0 {
                let reference = self.reference(node, &argument);
                self.assembly.reading.ast.templates.arguments.push(reference);
            }
            arguments.push(argument);
        }
        // A template that is missing, broken or imported is one symbol, whatever its arguments.
        let meaning = self.names.get(template.name.as_str()).filter(|it| it.base.is_none());
        let Some(meaning) = meaning.filter(|_| template.kind == NameKind::Nonterminal) else {
            return Ok(template);
        };
        self.check_arguments(&template, span, arguments.len())?;
        let spelled: Vec<_> = arguments.iter().map(Symbol::spelled).collect();
        let name = format!("{}{{{}}}", template.name, spelled.join(", "));
        if !self.instances.contains_key(&name) {
            self.spend(
                name.len() + meaning.definitions.iter().map(|it| it.span.len()).sum::<usize>(),
                span,
            )?;
            self.instances.insert(name.clone(), (meaning, arguments));
        }
        Ok(Symbol { name, kind: NameKind::Nonterminal })
    }

    fn parameters_of(&self, symbol: &Symbol) -> usize {
        let meaning = self.names.get(symbol.name.as_str());
        meaning
            .filter(|_| symbol.kind == NameKind::Nonterminal)
            .map_or(0, |it| it.parameters().len())
    }

    fn check_arguments(&self, symbol: &Symbol, span: Span, given: usize) -> Result<(), Fault> {
        let wanted = self.parameters_of(symbol);
        if wanted == given {
            return Ok(());
        }
        let (name, wanted) = (&symbol.name, counted(wanted, "argument"));
        Err(Fault::syntax(span, text!("`{name}` takes {wanted}, not {given}", name, wanted, given)))
    }

    fn spend(&mut self, bytes: usize, span: Span) -> Result<(), Fault> {
        self.instance_bytes += bytes;
        match self.instance_bytes > MAX_TEMPLATE_BYTES {
            true => Err(Fault::Limit(ReadFailure::TooManyInstances(span))),
            false => Ok(()),
        }
    }

    fn add_terminals(&mut self, statements: &'a [Statement]) {
        let mut ignored = Vec::new();
        for statement in statements {
            if let Statement::Ignore(node) = statement {
                ignored.push((None, node.span, self.terminals.node(node)));
            }
        }
        for (&name, meaning) in self.names {
            let is_used = self.used.contains_key(&Symbol::new(name, NameKind::Opaque));
            // A program may want a terminal that it declares and no rule uses.
            let is_wanted = self.terminals.parts.contains(name)
                || matches!(meaning.base, Some(Base::Unknown(_)));
            if is_used || (is_terminal(name) && !is_wanted) {
                let head = self.assembly.reference(meaning.head, name, NameKind::Opaque);
                self.assembly.reading.ast.declarations.push(Declaration::Terminal(head));
            }
        }
        let mut used = Vec::from_iter(std::mem::take(&mut self.used));
        used.sort_by_cached_key(|(_, (_, priority, it))| Reverse((*priority, terminals::rank(it))));
        let used = used.into_iter().map(|(symbol, (span, _, joined))| (Some(symbol), span, joined));
        for (symbol, span, joined) in used.chain(ignored) {
            let terminal = symbol.map(|it| self.assembly.reference(span, &it.name, it.kind).name);
            let matcher = terminals::matcher(joined);
            let definition = ast::Definition::new(terminal, span, matcher);
            self.assembly.reading.ast.definitions.push(definition);
        }
        let is_news = |it: &Problem| !self.broken.contains(it.span.of(self.text));
        let problems = &mut self.assembly.reading.problems;
        problems.extend(self.terminals.problems.drain(..).filter(is_news));
        // Each use of a template repeats its faults.
        problems.sort_by_key(|it| it.span);
        problems.dedup_by_key(|it| it.span);
    }
}

impl Symbol {
    fn new(name: &str, kind: NameKind) -> Self {
        Self { name: name.to_owned(), kind }
    }

    fn spelled(&self) -> String {
        match self.kind {
            NameKind::Terminal => format!("{:?}", self.name),
            _ => self.name.clone(),
        }
    }
}

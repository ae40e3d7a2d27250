//! Makes the `Ast` of a file's statements. Each distinct use of a template gets a rule of its own.

mod lexemes;

use cfg_base::limits::MAX_TEMPLATE_BYTES;
use cfg_base::present::{counted, text};
use cfg_base::text::Span;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::Files;
use super::lexing::Lexeme;
use super::literals::Literal;
use super::names::{Meaning, ModuleId, Names};
use super::parser::{Definition, Node, NodeKind, Sequence, is_terminal};
use super::refusals::{self, Collisions};
use super::terminals::Terminals;
use super::tokens::Kind;
use crate::ast::{BrokenText, Expression, NameKind, Reference, Repeat};
use crate::formats::Reading;
use crate::formats::assembly::{Assembly, Choice, group};
use crate::formats::cursor::Token;
use crate::formats::fault::Fault;
use crate::problem::ReadFailure;

struct Builder<'a, 't> {
    text: &'a str,
    /// The length of the main file, which the text starts with.
    main_length: usize,
    assembly: &'a mut Assembly<'t>,
    names: &'a Names<'a>,
    terminals: Terminals<'a>,
    /// The names that start statements with syntax errors.
    broken: FxHashSet<&'a str>,
    /// How the files spell their terminals, so that no string takes one of these for its name.
    spellings: FxHashSet<&'a str>,
    /// A literal is the same terminal wherever it stands, and is the named one that equals it.
    by_literal: FxHashMap<Literal, Symbol>,
    /// The terminals that rules use.
    used: IndexMap<Symbol, Lexeme>,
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

/// What the names in a definition mean.
struct Scope<'a> {
    module: ModuleId,
    /// The parameters of a template, and what they stand for.
    arguments: FxHashMap<&'a str, Symbol>,
}

/// A rule that waits for its place in the order of the files.
struct Pending<'a> {
    definition: &'a Definition,
    module: ModuleId,
    head: Reference,
    choices: Result<Vec<Choice>, Fault>,
}

pub(super) fn add_all(
    mut files: Files,
    main_length: usize,
    assembly: &mut Assembly<'_>,
) -> Result<(), ReadFailure> {
    let mut faulty = std::mem::take(&mut files.faulty);
    faulty.sort_by_key(|(_, tokens)| tokens[0].span);
    let text = &files.text;
    let names = Names::resolve(&files);
    assembly.reading.problems.extend(names.problems.iter().chain(&files.notes.refusals).cloned());
    refusals::of_templates(&names, &mut assembly.reading.problems);
    let is_spelling = |token: &&Token<Kind>| token.is(Kind::Terminal) || token.is(Kind::Regex);
    let shown = files.all.iter().filter(|file| !file.is_library());
    let spellings = shown.flat_map(|file| &file.tokens).filter(is_spelling);
    let opaque =
        names.all().filter(|(_, meaning)| meaning.is_terminal || meaning.unknown.is_some());
    let mut builder = Builder {
        text,
        main_length,
        assembly,
        names: &names,
        terminals: Terminals::new(&names),
        broken: faulty.iter().filter_map(|(_, tokens)| Some(head_of(tokens)?.of(text))).collect(),
        spellings: (spellings.map(|token| token.span.of(text)))
            .chain(opaque.map(|(_, meaning)| meaning.name.as_str()))
            .collect(),
        by_literal: FxHashMap::default(),
        used: IndexMap::default(),
        instances: IndexMap::default(),
        instance_bytes: 0,
    };
    builder.join_terminals();
    let rules = builder.rules()?;
    builder.check(&rules);
    builder.add_in_order(rules, faulty)?;
    builder.add_lexer(&files);
    Ok(())
}

/// Finds the name that a faulty statement was meant to define.
fn head_of(tokens: &[Token<Kind>]) -> Option<Span> {
    let is_name = |it: &&Token<Kind>| it.is(Kind::Rule) || it.is(Kind::Terminal);
    let colon = tokens.iter().position(|it| it.is(Kind::Colon))?;
    tokens[..colon].iter().find(is_name).map(|it| it.span)
}

impl<'a> Builder<'a, '_> {
    fn rules(&mut self) -> Result<Vec<Pending<'a>>, ReadFailure> {
        let mut rules = Vec::new();
        for (_, meaning) in self.names.all() {
            if !meaning.is_terminal && meaning.parameters().is_empty() {
                self.instantiate(&meaning.name, meaning, &[], &mut rules)?;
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
        for &(definition, module) in &meaning.definitions {
            let parameters = definition.parameters.iter().map(|span| span.of(self.text));
            let scope = Scope { module, arguments: parameters.zip(arguments.to_vec()).collect() };
            let head = self.assembly.reference(definition.head, name, NameKind::Nonterminal);
            let ast = &mut self.assembly.reading.ast;
            if !arguments.is_empty() || meaning.is_renamed {
                ast.templates.instances.push(head.name);
            }
            if meaning.priority() != 0 {
                ast.priorities.push((head.name, meaning.priority()));
            }
            match self.choices(&definition.choices, &scope) {
                Err(Fault::Limit(failure)) => return Err(failure),
                choices => rules.push(Pending { definition, module, head, choices }),
            }
        }
        Ok(())
    }

    /// Notes what Lark refuses in the rules, of which those with one head stand together.
    fn check(&mut self, rules: &[Pending<'a>]) {
        let Reading { ast, problems, .. } = &mut self.assembly.reading;
        let mut collisions = Collisions::new(self.text, ast);
        for same_head in rules.chunk_by(|one, other| one.head.name == other.head.name) {
            let parts = same_head
                .iter()
                .filter_map(|rule| Some((rule.definition, rule.choices.as_deref().ok()?)));
            problems.extend(collisions.check(&Vec::from_iter(parts)));
        }
        let used: FxHashSet<_> = rules.iter().map(|rule| rule.head.span).collect();
        let templates = self.names.all().filter(|(_, meaning)| !meaning.parameters().is_empty());
        for &template in templates.flat_map(|(_, meaning)| &meaning.definitions) {
            if !used.contains(&template.0.head) {
                problems.extend(refusals::of_unused_template(self.names, template));
            }
        }
    }

    fn add_in_order(
        &mut self,
        mut rules: Vec<Pending<'a>>,
        faulty: Vec<(Fault, Vec<Token<Kind>>)>,
    ) -> Result<(), ReadFailure> {
        rules.sort_by_key(|rule| rule.head.span);
        let mut faulty = faulty.into_iter().peekable();
        for Pending { definition, module, head, choices } in rules {
            while let Some((fault, tokens)) =
                faulty.next_if(|(_, tokens)| tokens[0].span < head.span)
            {
                self.add_faulty(fault, &tokens)?;
            }
            match choices {
                Ok(choices) => {
                    self.assembly.add_rule(head, definition.colon, choices, None);
                    self.assembly.widen_last_rule(definition.span);
                    // The uses of a template are rules on one text, whose attachments count once.
                    let attachments = &mut self.assembly.reading.ast.attachments;
                    if module == ModuleId::MAIN
                        && attachments.last() != definition.attachments.last()
                    {
                        attachments.extend(&definition.attachments);
                    }
                }
                Err(fault) => {
                    self.recover(fault, definition.span, Some(head), definition.names())?
                }
            }
        }
        faulty.try_for_each(|(fault, tokens)| self.add_faulty(fault, &tokens))
    }

    fn add_faulty(&mut self, fault: Fault, tokens: &[Token<Kind>]) -> Result<(), ReadFailure> {
        let span = tokens.iter().map(|token| token.span).reduce(Span::cover).unwrap_or_default();
        // The names of an imported file are not the grammar's.
        if span.start() > self.main_length {
            return self.recover(fault, span, None, Vec::new());
        }
        let head = head_of(tokens).filter(|head| !is_terminal(head.of(self.text)));
        let names = tokens.iter().filter(|token| token.is(Kind::Rule) || token.is(Kind::Terminal));
        let names = names.map(|token| token.span).filter(|&name| Some(name) != head).collect();
        let head = head.map(|head| self.mention(head));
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
            NodeKind::Foreign => self.foreign(node.span),
            NodeKind::Use(name, arguments) => self.instance(*name, arguments, scope)?,
            _ => self.named(node.span, scope),
        };
        if !scope.arguments.is_empty() {
            self.spend(symbol.name.len(), node.span)?;
        }
        Ok(symbol)
    }

    fn named(&mut self, span: Span, scope: &Scope) -> Symbol {
        let written = span.of(self.text);
        if let Some(argument) = scope.arguments.get(written) {
            return argument.clone();
        }
        let name = self.names.full_name(scope.module, written);
        let symbol = match self.names.get(&name) {
            Some(meaning) if meaning.is_terminal || meaning.unknown.is_some() => {
                Symbol::of_terminal(meaning)
            }
            None if is_terminal(written) && self.broken.contains(written) => {
                Symbol { name, kind: NameKind::Opaque }
            }
            _ => return Symbol { name, kind: NameKind::Nonterminal },
        };
        self.use_named(&symbol, span);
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
        let meaning = self.names.get(&template.name).filter(|meaning| meaning.unknown.is_none());
        let Some(meaning) = meaning.filter(|_| template.kind == NameKind::Nonterminal) else {
            return Ok(template);
        };
        self.check_arguments(&template, span, arguments.len())?;
        let spelled: Vec<_> = arguments.iter().map(Symbol::spelled).collect();
        let name = format!("{}{{{}}}", template.name, spelled.join(", "));
        if !self.instances.contains_key(&name) {
            self.spend(
                name.len()
                    + meaning
                        .definitions
                        .iter()
                        .map(|(written, _)| written.span.len())
                        .sum::<usize>(),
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
        if self.instance_bytes > MAX_TEMPLATE_BYTES {
            return Err(Fault::Limit(ReadFailure::TooManyInstances(span)));
        }
        Ok(())
    }
}

impl Symbol {
    fn new(name: &str, kind: NameKind) -> Self {
        Self { name: name.to_owned(), kind }
    }

    /// A pattern is shown by its name, and not as some file spells it.
    fn of_terminal(meaning: &Meaning<'_>) -> Self {
        let kind = if meaning.is_renamed { NameKind::Pattern } else { NameKind::Opaque };
        Self::new(&meaning.name, kind)
    }

    fn spelled(&self) -> String {
        match self.kind {
            NameKind::Terminal => format!("{:?}", self.name),
            _ => self.name.clone(),
        }
    }
}

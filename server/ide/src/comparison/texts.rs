//! Looking for a text that only one file accepts, where the grammars agree but the lexers may not.
//!
//! Say that `NUMBER` was `[0-9]+` and is now `[1-9][0-9]*`. Only the first matches `0`. A *frame* is
//! an accepted text that holds the terminal, such as `x = 1 ;`. With `0` in place of the `1`, it is
//! tried on both files.

use cfg_base::limits::if_affordable;
use cfg_base::present::Text;
use cfg_base::text::Span;
use cfg_syntax::Source;
use cfg_theory::sentences::{Cover, Which};
use cfg_theory::{Budget, IdVec, Stopped, Symbol, TerminalId, TerminalSet};
use indexmap::IndexSet;

use super::referee::Referee;
use super::{Compared, Surplus, Witness};

/// A terminal whose pattern changed gets this many frames, since in some another can take its place.
const FRAMES_OF_A_CHANGED_TERMINAL: usize = 20;
/// Skipped text is the same everywhere, so it is varied in this many frames only.
const FRAMES_FOR_GAPS: usize = 5;

/// What to vary in the frames. Each array has a set for each file.
#[derive(Default)]
pub(super) struct Variations {
    /// Texts to put in place of a terminal.
    pub(super) words: IndexSet<String>,
    /// Texts to put before, between and after the terminals.
    pub(super) gaps: Vec<String>,
    /// The terminals that have another pattern in the other file.
    pub(super) changed: [TerminalSet; 2],
    /// The terminals whose text only one file defines. No frame holds one.
    pub(super) excluded: [TerminalSet; 2],
    /// The files skip different text, and that is to count as no difference.
    pub(super) ignores_spacing: bool,
}

/// A sentence to make a frame of, and the terminals that it was chosen for.
struct Frame {
    side: Which,
    sentence: Vec<TerminalId>,
    slots: Vec<TerminalId>,
}

struct Trials<'t, 's> {
    referee: &'t Referee<'s>,
    variations: &'t Variations,
    found: [Option<Witness>; 2],
}

/// Returns a difference, if one is found within the budget. Fails only if it is cancelled.
pub(super) fn find(
    referee: &Referee<'_>,
    variations: &Variations,
    budget: &mut Budget,
) -> Result<Option<Compared>, Text> {
    let mut trials = Trials { referee, variations, found: [None, None] };
    if_affordable(trials.run(budget)).map_err(|cancelled| cancelled.to_string())?;
    let surplus =
        |found: Option<_>| found.map_or(Surplus::NoneUpTo { length: 0 }, Surplus::Sentence);
    Ok(Compared::of(trials.found.map(surplus), Which::First))
}

impl Trials<'_, '_> {
    fn run(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let mut frames = self.frames(Which::First, budget)?;
        frames.extend(self.frames(Which::Second, budget)?);
        // The first text that is found is kept, so the likely frames and the short ones come first.
        frames.sort_by_key(|Frame { side, sentence, slots }| {
            let changed = &self.variations.changed[*side as usize];
            (!slots.iter().any(|&slot| changed.contains(slot)), sentence.len())
        });
        for (index, frame) in frames.iter().enumerate() {
            self.try_frame(frame, index < FRAMES_FOR_GAPS, budget)?;
            if self.found.iter().all(Option::is_some) {
                return Ok(());
            }
        }
        let Variations { excluded, ignores_spacing, .. } = self.variations;
        if excluded.iter().all(TerminalSet::is_empty) && !ignores_spacing {
            self.referee.examples().try_for_each(|text| self.try_text(text, budget))?;
        }
        Ok(())
    }

    /// Takes the sentence through each production that holds a terminal with too few frames so far.
    fn frames(&self, side: Which, budget: &mut Budget) -> Result<Vec<Frame>, Stopped> {
        let grammar = &self.referee.sources[side as usize].grammar;
        let changed = &self.variations.changed[side as usize];
        let excluded = &self.variations.excluded[side as usize];
        let frames_for =
            |terminal| if changed.contains(terminal) { FRAMES_OF_A_CHANGED_TERMINAL } else { 1 };
        let mut wanted: IdVec<TerminalId, usize> = grammar.terminals().map(frames_for).collect();
        let cover = Cover::new(grammar);
        let mut goals = Vec::from_iter(cover.productions());
        goals.sort_by_cached_key(|&goal| cover.length(goal));
        let mut frames = Vec::new();
        for goal in goals {
            let body = grammar.production(goal.production).body.iter();
            let mut slots = Vec::from_iter(body.filter_map(|symbol| symbol.terminal()));
            slots.retain(|&terminal| wanted[terminal] > 0);
            if slots.is_empty() {
                continue;
            }
            let Some(tree) = cover.tree(goal, budget)? else { continue };
            let sentence = Vec::from_iter(tree.leaves().filter_map(Symbol::terminal));
            if sentence.iter().all(|&terminal| !excluded.contains(terminal)) {
                slots.iter().for_each(|&slot| wanted[slot] = wanted[slot].saturating_sub(1));
                frames.push(Frame { side, sentence, slots });
            }
        }
        Ok(frames)
    }

    fn try_frame(
        &mut self,
        frame: &Frame,
        varies_gaps: bool,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let tester = &self.referee.testers[frame.side as usize];
        let Some(text) = tester.text_for(&frame.sentence, None, budget)? else { return Ok(()) };
        let other = &self.referee.testers[frame.side.other() as usize];
        if self.variations.ignores_spacing
            && !other.attempt_text(&text, 0, &|_| {}, budget)?.is_accepted()
        {
            return Ok(());
        }
        self.try_text(&text, budget)?;
        // A literal that both files have alike matches nothing else, so no word can take its place.
        let Source { grammar, lexer, .. } = self.referee.sources[frame.side as usize];
        let changed = &self.variations.changed[frame.side as usize];
        let is_open = |slot| changed.contains(slot) || lexer.literal_of(grammar, slot).is_none();
        let with =
            |span: Span, part: &str| [&text[..span.start()], part, &text[span.end()..]].concat();
        let mut end = 0;
        for word in tester.attempt_text(&text, 0, &|_| {}, budget)?.words {
            if frame.slots.iter().any(|&slot| word.symbol == Some(slot.into()) && is_open(slot)) {
                for other in &self.variations.words {
                    self.try_text(&with(word.span, other), budget)?;
                }
            }
            let before = Span::new(end, word.span.start());
            for gap in self.variations.gaps.iter().filter(|_| varies_gaps) {
                self.try_text(&with(before, gap), budget)?;
            }
            end = word.span.end();
        }
        for gap in self.variations.gaps.iter().filter(|_| varies_gaps) {
            self.try_text(&format!("{text}{gap}"), budget)?;
        }
        Ok(())
    }

    fn try_text(&mut self, text: &str, budget: &mut Budget) -> Result<(), Stopped> {
        let [first, second] = &self.referee.testers;
        let attempts = [
            first.attempt_text(text, 0, &|_| {}, budget)?,
            second.attempt_text(text, 0, &|_| {}, budget)?,
        ];
        let owner = match attempts.each_ref().map(|attempt| attempt.verdict()) {
            [Some(true), Some(false)] => Which::First,
            [Some(false), Some(true)] => Which::Second,
            _ => return Ok(()),
        };
        let side = owner as usize;
        if self.found[side].is_none() {
            let source = self.referee.sources[side];
            let terminals = attempts[side].terminals().unwrap_or_default().into_iter();
            let visible = terminals.filter(|&terminal| !source.lexer.is_end(terminal));
            let names = visible.map(|terminal| source.grammar.name(terminal).to_owned());
            self.found[side] = Some(Witness::of_text(names.collect(), text.to_owned()));
        }
        Ok(())
    }
}

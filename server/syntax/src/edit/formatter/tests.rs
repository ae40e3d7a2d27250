mod habitual;

use cfg_base::text::is_space;

use crate::testing::{random_edit, read};

fn formatted(text: &str) -> String {
    let source = read(text);
    source.edited(&source.editor().unwrap().format()).text
}

#[track_caller]
fn check(before: &str, after: &str) {
    assert_eq!(formatted(before), after);
    assert_eq!(formatted(after), after);
}

#[test]
fn arrows_and_bars_line_up_within_a_group_by_display_width() {
    check(
        "S->动词  x|y \r\n|z\r\n动词→走\r\n\r\nT  ->  S",
        "S    -> 动词 x | y\r\n      | z\r\n动词 → 走\r\n\r\nT -> S\r\n",
    );
}

#[test]
fn touching_symbols_stay_so() {
    check("E->TE'|(E)\nE'->+TE'|-TE'|\nT->a\n", "E  -> TE' | (E)\nE' -> +TE' | -TE' |\nT  -> a\n");
}

#[test]
fn hanging_rules_keep_their_shape() {
    check(
        "list\n   :  x list\n | y\n;\nb : list;\n",
        "list\n   : x list\n   | y\n   ;\nb : list;\n",
    );
    check(
        "a:\n\t| b\n  | c\nlong:   a\nb: x\n |y\nc:\n  | x\n",
        "a:\n    | b\n    | c\nlong: a\nb:    x\n    | y\nc:\n  | x\n",
    );
}

#[test]
fn trailing_comments_line_up() {
    check(
        "S -> a S # one\n  # own\n |b   # two\n | c c c // three\n",
        "S -> a S  # one\n  # own\n   | b      # two\n   | c c c  // three\n",
    );
}

#[test]
fn iso_keeps_its_commas_and_names_and_lines_up_its_comments() {
    check(
        "whole sum  =  one term, '+', whole sum (* more *)\n |one term; (* one *)\none term = 'x';\n",
        "whole sum = one term, '+', whole sum  (* more *)\n          | one term;                 (* one *)\n\
            one term  = 'x';\n",
    );
}

#[test]
fn heads_below_a_title_stand_under_the_first() {
    check("G[S]: S→aS'|b\n  S'→c\n", "G[S]: S  → aS' | b\n      S' → c\n");
}

#[test]
fn broken_lines_and_fragile_rules_are_left_alone() {
    check("S->A  B\nA   x \nB ->  'b\nC->a|#\n", "S -> A B\nA   x \nB ->  'b\nC->a|#\n");
}

#[test]
fn a_file_whose_reading_shifts_with_its_spaces_still_settles() {
    for text in ["\n token \"({ b-> \nB -> \nb\n = [ ae]\nA- | b /*\n", "S-'>\n | b\n"] {
        let once = formatted(text);
        assert_eq!(formatted(&once), once);
    }
}

#[test]
fn it_keeps_the_grammar_and_the_tokens_and_settles_at_once() {
    let mut rng = fastrand::Rng::with_seed(4);
    for start in
        ["S->aSb|ε\nB -> b # c\n", "a = \"(\" b* ;\nb\n = [ a ]\n | b ;\n", "<a> ::= <a> x\n | y\n"]
            .repeat(40)
    {
        let mut text = start.to_owned();
        for _ in 0..20 {
            text = random_edit(&mut rng, &text);
            let once = formatted(&text);
            assert!(read(&once).grammar == read(&text).grammar, "{text:?}");
            assert_eq!(once.replace(is_space, ""), text.replace(is_space, ""));
            assert_eq!(formatted(&once), once, "{text:?}");
        }
    }
}

use cfg_base::present::terminal;
use cfg_theory::testing::{random_grammars, show};
use expect_test::{Expect, expect};

use super::*;
use crate::Snapshot;
use crate::sentences::Tester;
use crate::testing::{read, snapshot};

const EXPRESSIONS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | i\n";

fn check(view: View, grammar: &str, sentence: &str, expected: Expect) {
    let snapshot = snapshot(grammar);
    let tester = Tester::new(&snapshot.source);
    let attempt = tester.attempt(sentence, 2, &mut Budget::new(1 << 20)).unwrap();
    let shown = snapshot.viewer().show(&attempt, view, 500);
    let blocks = shown.unwrap_or_else(|missing| vec![Block::paragraph(missing)]);
    expected.assert_eq(&(terminal::plain(&blocks) + "\n"));
}

#[test]
fn derivations() {
    check(
        View::Leftmost,
        "S -> AB\nA -> a\nB -> bB | ε\n",
        "ab",
        expect![[r#"
               Sentential form  Rule
               S
            ⇒  AB               (1) S -> AB
            ⇒  aB               (2) A -> a
            ⇒  abB              (3) B -> bB
            ⇒  ab               (4) B -> ε

            The left parse is 1 2 3 4.
        "#]],
    );
    check(
        View::Rightmost,
        "S -> AB\nA -> a\nB -> bB | ε\n",
        "ab",
        expect![[r#"
               Sentential form  Rule
               S
            ⇒  AB               (1) S -> AB
            ⇒  AbB              (3) B -> bB
            ⇒  Ab               (4) B -> ε
            ⇒  ab               (2) A -> a

            The right parse, these rules in reverse, is 2 4 3 1.
        "#]],
    );
}

#[test]
fn a_row_spells_its_form_and_its_rule_alike() {
    check(
        View::Leftmost,
        "S -> αSβ | ε\n",
        "αβ",
        expect![[r#"
           Sentential form  Rule
           S
        ⇒  αSβ              (1) S -> αSβ
        ⇒  αβ               (2) S -> ε

        The left parse is 1 2.
    "#]],
    );
}

#[test]
fn the_phrases_of_a_sentential_form() {
    check(
        View::Phrases,
        EXPRESSIONS,
        "T+T*F+i",
        expect![[r#"
            Phrase         Of  Position  Kind
            T              E   1         simple, the handle
            T * F          T   3–5       simple
            T + T * F      E   1–5
            i              F   7         simple
            i              T   7
            T + T * F + i  E   1–7

            The handle is the leftmost simple phrase, `T`, and is reduced by `E -> T`.
        "#]],
    );
}

#[test]
fn the_textbook_cyk_table() {
    let grammar = "S -> AB | BC\nA -> BA | a\nB -> CC | b\nC -> AB | a\n";
    check(
        View::Cyk,
        grammar,
        "baaba",
        expect![[r#"
            5  {S,A,C}
            4  ∅        {S,A,C}
            3  ∅        {B}      {B}
            2  {S,A}    {B}      {S,C}  {S,A}
            1  {B}      {A,C}    {A,C}  {B}    {A,C}
               b        a        a      b      a

            Length  From  By       Split
            2       1     S -> BC  b · a
            2       1     A -> BA  b · a
            2       2     B -> CC  a · a
            2       3     S -> AB  a · b
            2       3     C -> AB  a · b
            2       4     S -> BC  b · a
            2       4     A -> BA  b · a
            3       2     B -> CC  a · ab
            3       3     B -> CC  ab · a
            4       2     S -> AB  a · aba
            4       2     A -> BA  aa · ba
            4       2     C -> AB  a · aba
            5       1     S -> AB  ba · aba
            5       1     A -> BA  b · aaba
            5       1     C -> AB  ba · aba

            `S` is in the top cell: accepted. The tree, read back:

                 S
             ┌───┴───┐
             A       B
            ┌┴─┐   ┌─┴──┐
            B  A   C    C
            │  │  ┌┴─┐  │
            b  a  A  B  a
                  │  │
                  a  b
        "#]],
    );
}

#[test]
fn cyk_on_the_converted_grammar_agrees_with_the_parser() {
    let random = random_grammars(1).take(60).map(|it| show(&it));
    for text in random.chain(["S -> 'a'* ( 'b' | 'c' S )? | '+'\n".to_owned()]) {
        let snapshot = Snapshot::new(read(&text), Default::default(), None);
        let tester = Tester::new(&snapshot.source);
        for sentence in ["", "a", "b", "a a", "a b", "c a", "a a b", "a c a b"] {
            let attempt = tester.attempt(sentence, 1, &mut Budget::new(1 << 20)).unwrap();
            let blocks = snapshot.viewer().show(&attempt, View::Cyk, 500).unwrap_or_default();
            let has_tree = matches!(blocks.last(), Some(Block::Figures(_)));
            assert_eq!(has_tree, attempt.is_accepted(), "{sentence:?} in\n{text}");
        }
    }
}

#[test]
fn the_ll1_trace_goes_as_far_as_the_table_decides() {
    check(
        View::Ll1,
        "S -> aAS | b\nA -> a | bSA\n",
        "abbab",
        expect![[r#"
            Input   Stack  Rules used
            abbab$  S$     ε
            abbab$  aAS$   1
            bbab$   AS$    1
            bbab$   bSAS$  1 4
            bab$    SAS$   1 4
            bab$    bAS$   1 4 2
            ab$     AS$    1 4 2
            ab$     aS$    1 4 2 3
            b$      S$     1 4 2 3
            b$      b$     1 4 2 3 2
            $       $      1 4 2 3 2

            The input and the stack are empty: accepted.
        "#]],
    );
    check(
        View::Ll1,
        "S -> aSb | c\n",
        "ab",
        expect![[r#"
            Input  Stack  Rules used
            ab$    S$     ε
            ab$    aSb$   1
            b$     Sb$    1

            The parser has no move on `b`, only on `a` or `c`: rejected.
        "#]],
    );
    check(
        View::Ll1,
        "S -> a S | a\n",
        "a",
        expect![[r#"
            Input  Stack  Rules used
            a $    S $    ε

            The grammar is not LL(1): on `a` the parser cannot choose between `(1) S -> a S` and `(2) S -> a`.
        "#]],
    );
}

#[test]
fn the_runs_of_both_automata() {
    check(
        View::TopDown,
        "S -> aSb | ε\n",
        "ab",
        expect![[r#"
            State  Input  Stack, top first  Reached by
            q      ab     S
            q      ab     aSb               expand (1) S -> aSb
            q      b      Sb                match a
            q      b      b                 expand (2) S -> ε
            q      ε      ε                 match b

            The input is read and the stack is empty: accepted.
        "#]],
    );
    check(
        View::BottomUp,
        "S -> aSb | ε\n",
        "ab",
        expect![[r#"
            State  Input  Stack, top last  Reached by
            q      ab     $
            q      b      $a               shift a
            q      b      $aS              reduce (2) S -> ε
            q      ε      $aSb             shift b
            q      ε      $S               reduce (1) S -> aSb
            r      ε      ε                accept

            The input is read and r is the final state: accepted.
        "#]],
    );
}

#[test]
fn a_missing_view_says_why() {
    check(
        View::Leftmost,
        EXPRESSIONS,
        "i +",
        expect![[r#"
        A rejected sentence has none.
    "#]],
    );
    check(
        View::TopDown,
        EXPRESSIONS,
        "i + T",
        expect![[r#"
        This needs a sentence of terminals only.
    "#]],
    );
    check(
        View::Rightmost,
        EXPRESSIONS,
        &["i"; 50].join("+"),
        expect![[r#"
        It is too large to show.
    "#]],
    );
}

#[test]
fn a_file_that_takes_no_edits_has_a_cyk_table_too() {
    let source = crate::testing::read_as("a.y", "%%\ns : 'a' s 'b' | 'c' ;\n");
    let snapshot = Snapshot::new(source, Default::default(), None);
    let attempt = Tester::new(&snapshot.source).attempt("a c b", 1, &mut Budget::new(1 << 20));
    let Ok(blocks) = snapshot.viewer().show(&attempt.unwrap(), View::Cyk, 500) else { panic!() };
    assert!(terminal::plain(&blocks).contains("is in the top cell: accepted"));
}

#[test]
fn a_character_grammar_shows_the_characters_that_were_typed() {
    let grammar = "# cfg: scannerless\nS -> [0-9] S | 'ab'\n";
    check(
        View::Cyk,
        grammar,
        "7ab",
        expect![[r#"
        The table is for this grammar in Chomsky normal form:

        `S -> T_0_9 S | S' S''`
        `T_0_9 -> [0-9]`
        `S' -> "a"`
        `S'' -> "b"`

        3  {S}
        2  ∅        {S}
        1  {T_0_9}  {S'}  {S''}
           "7"      "a"   "b"

        Length  From  By            Split
        2       2     S -> S' S''   "a" · "b"
        3       1     S -> T_0_9 S  "7" · "a" "b"

        `S` is in the top cell: accepted. The tree, read back:

              S
          ┌───┴───┐
        T_0_9     S
          │     ┌─┴──┐
        [0-9]   S'  S''
                │    │
               "a"  "b"
    "#]],
    );
    check(
        View::Lr,
        grammar,
        "7ab",
        expect![[r#"
        The states are those of the LALR(1) table.

        States   Symbols        Input          Action
        0                       "7" "a" "b" $  shift 2
        0 2      [0-9]          "a" "b" $      shift 3
        0 2 3    [0-9] "a"      "b" $          shift 5
        0 2 3 5  [0-9] "a" "b"  $              reduce (2) S -> "a" "b"
        0 2 4    [0-9] S        $              reduce (1) S -> [0-9] S
        0 1      S              $              accept

        The parser accepts.
    "#]],
    );
}

// How far each kind of token reaches.
//
// The lexer cannot step back. So each function accepts the longest token that it is sure of before
// it looks further, and a look that fails leaves that token standing.

#ifndef TREE_SITTER_CFG_TOKENS_H_
#define TREE_SITTER_CFG_TOKENS_H_

#include "characters.h"
#include "tree_sitter/parser.h"

typedef struct {
    TSLexer *lexer;
    // While set, text is only looked at, and the token stays empty.
    bool peeking;
    // Of every character passed.
    uint32_t hash;
} Cursor;

static inline int32_t peek(const Cursor *cursor) { return cursor->lexer->lookahead; }

static inline bool at_end(const Cursor *cursor) {
    return peek(cursor) == 0 && cursor->lexer->eof(cursor->lexer);
}

static inline bool at_line_end(const Cursor *cursor) {
    return is_line_end(peek(cursor)) || at_end(cursor);
}

static inline bool at_space(const Cursor *cursor) {
    return is_blank(peek(cursor)) || at_line_end(cursor);
}

static inline void advance(Cursor *cursor) {
    cursor->hash = (cursor->hash ^ (uint32_t)peek(cursor)) * 16777619u;
    cursor->lexer->advance(cursor->lexer, false);
}

static inline void accept(Cursor *cursor) {
    if (!cursor->peeking) cursor->lexer->mark_end(cursor->lexer);
}

static inline bool eat(Cursor *cursor, int32_t c) {
    if (peek(cursor) != c) return false;
    advance(cursor);
    return true;
}

static inline bool eat_text(Cursor *cursor, const char *text) {
    while (*text && eat(cursor, *text)) text++;
    return !*text;
}

static inline unsigned eat_while(Cursor *cursor, bool (*fits)(int32_t)) {
    unsigned count = 0;
    for (; fits(peek(cursor)); count++) advance(cursor);
    return count;
}

static inline void scan_rest_of_line(Cursor *cursor) {
    while (!at_line_end(cursor)) advance(cursor);
    accept(cursor);
}

// After `/*`. One that is never closed ends with its line.
static inline bool scan_block_comment(Cursor *cursor) {
    // Giving up after a few more openings keeps a file that is full of them linear.
    enum { MOST_INNER_OPENINGS = 16 };
    bool on_first_line = true;
    for (unsigned openings = 0; on_first_line || openings <= MOST_INNER_OPENINGS;) {
        if (on_first_line && at_line_end(cursor)) {
            accept(cursor);
            on_first_line = false;
        }
        if (at_end(cursor)) return false;
        int32_t c = peek(cursor);
        advance(cursor);
        if (c == '*' && eat(cursor, '/')) {
            accept(cursor);
            return true;
        }
        if (c == '/' && peek(cursor) == '*') openings++;
    }
    return false;
}

// `E'|TE'` may hold primes or quotes. Only the heads can tell, so the run becomes one token.
static inline void scan_after_prime(Cursor *cursor) {
    bool in_name = true, may_quote = false;
    while (!at_space(cursor)) {
        int32_t c = peek(cursor);
        in_name = in_name && (is_word(c) || is_prime(c));
        may_quote = may_quote || c == '\'';
        advance(cursor);
        if (in_name || may_quote) accept(cursor);
    }
}

// In a body, `while<if stmt>` ends before the bracket, and `NP^<S>` after it.
static inline void scan_name(Cursor *cursor, bool is_head) {
    bool in_brackets = false;
    for (;;) {
        eat_while(cursor, is_word);
        if (in_brackets && is_blank(peek(cursor)) && !is_head) return;
        if (!in_brackets || !is_inner_mark(peek(cursor))) accept(cursor);
        if (eat_while(cursor, is_prime)) {
            accept(cursor);
            if (is_head) continue;
            scan_after_prime(cursor);
            return;
        }
        if (!is_inner_mark(peek(cursor))) return;
        while (is_inner_mark(peek(cursor))) {
            int32_t mark = peek(cursor);
            advance(cursor);
            if ((mark == '-' && peek(cursor) == '>') || (mark == '/' && peek(cursor) == '*')) return;
            if (mark == '>' ? in_brackets : is_head && mark != '-') accept(cursor);
            if (mark == '<' || mark == '>') in_brackets = mark == '<';
        }
        if (is_word(peek(cursor))) continue;
        if (at_space(cursor) || peek(cursor) == '|') accept(cursor);
        return;
    }
}

// After `<`, at a word.
static inline bool scan_angle_name(Cursor *cursor) {
    bool after_blank = false;
    for (int32_t c; (c = peek(cursor)) != '>'; advance(cursor)) {
        if (at_line_end(cursor) || c == '|' || c == '<' || c == '"') return false;
        after_blank = is_blank(c);
    }
    if (after_blank) return false;
    advance(cursor);
    accept(cursor);
    return true;
}

static inline bool scan_string(Cursor *cursor) {
    int32_t opening = peek(cursor);
    // A quote after a backslash closes the string if no later one does.
    bool closed = false;
    advance(cursor);
    for (bool is_first = true; !at_line_end(cursor); is_first = false) {
        bool escaped = eat(cursor, '\\');
        if (closes_quote(opening, peek(cursor))) {
            advance(cursor);
            accept(cursor);
            closed = true;
            if (!escaped || (is_first && (at_space(cursor) || peek(cursor) == '|'))) break;
        } else if (!escaped || peek(cursor) == '\\') {
            advance(cursor);
        }
    }
    if (!closed) accept(cursor);
    return closed;
}

// The rest of a run such as `<=` or `:=`.
static inline void scan_punctuation(Cursor *cursor) {
    for (;;) {
        int32_t c = peek(cursor);
        accept(cursor);
        if (at_space(cursor) || is_word(c) || is_quote(c) || stands_alone(c) || c == '|') return;
        advance(cursor);
        if ((c == '/' && peek(cursor) == '*') || (c == '<' && is_word(peek(cursor)))) return;
    }
}

typedef enum { NO_ARROW, AN_ARROW, A_DIVIDER } ArrowScan;

static inline bool may_start_arrow(int32_t c) {
    return c == '-' || c == '=' || c == ':' || is_arrow_sign(c);
}

// Passes at least one character. A divider is `--` or `===`, which can start a comment.
static inline ArrowScan scan_arrow(Cursor *cursor) {
    int32_t first = peek(cursor);
    advance(cursor);
    if (first == '-') {
        bool doubled = eat(cursor, '-');
        return eat(cursor, '>') ? AN_ARROW : doubled ? A_DIVIDER : NO_ARROW;
    }
    if (first == '=') {
        if (eat(cursor, '=')) return eat(cursor, '=') ? A_DIVIDER : NO_ARROW;
        eat(cursor, '>');
    } else if (first == ':') {
        if (eat(cursor, ':')) return eat(cursor, '=') ? AN_ARROW : NO_ARROW;
        if (eat(cursor, '=')) eat(cursor, '=');
    }
    return AN_ARROW;
}

// What stands between a pair of brackets, where it is short and has no space.
typedef struct {
    int32_t text[96];
    unsigned length;
} Bracketed;

static inline bool scan_bracketed(Cursor *cursor, int32_t closing, Bracketed *inside) {
    for (inside->length = 0; !eat(cursor, closing); advance(cursor)) {
        if (at_space(cursor) || inside->length == sizeof inside->text / sizeof(int32_t)) return false;
        inside->text[inside->length++] = peek(cursor);
    }
    return inside->length > 0;
}

// `1`, `0.25`, `.25` or `2.5e-05`.
static inline bool is_number(const Bracketed *inside) {
    bool has_point = false;
    for (unsigned at = 0; at < inside->length; at++) {
        int32_t c = inside->text[at];
        bool is_exponent = at > 0 && at + 2 < inside->length && c == 'e' && inside->text[at + 1] == '-';
        if (is_exponent) at++;
        else if (c == '.' && !has_point && inside->length > 1) has_point = true;
        else if (!is_digit(c)) return false;
    }
    return true;
}

// `a-z0-9_` or `^"`. A letter outside a range means a name, as in EBNF's `[else-part]`.
static inline bool is_character_set(const Bracketed *inside) {
    if (inside->text[0] == '^' && inside->length > 1) return true;
    bool has_range = false;
    for (unsigned at = 0; at < inside->length; at++) {
        int32_t from = inside->text[at];
        if (from == '\\') at++;
        if (!is_alphanumeric(from)) continue;
        if (at + 2 >= inside->length || inside->text[at + 1] != '-') return false;
        int32_t to = inside->text[at += 2];
        bool alike = is_alphanumeric(to) && is_lower(from) == is_lower(to) && is_digit(from) == is_digit(to);
        if (!alike || from >= to) return false;
        has_range = true;
    }
    return has_range;
}

static inline void scan_quantifier(Cursor *cursor) {
    if (peek(cursor) == '*' || peek(cursor) == '+' || peek(cursor) == '?') advance(cursor);
    accept(cursor);
}

#endif

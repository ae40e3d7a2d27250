// Decides what each line is, and which token comes next. `tokens.h` finds where tokens end.

#include <string.h>

#include "tokens.h"
#include "tree_sitter/alloc.h"

// In the order of `externals` in `grammar.js`.
typedef enum {
    RUN_START,
    RUN_END,
    ITEM_START,
    CONTINUATION,
    FIRST_NAME,
    NAME,
    ANGLE_NAME,
    STRING,
    UNCLOSED_STRING,
    CHARACTER_CLASS,
    PUNCTUATION,
    LABEL,
    WEIGHT,
    ARROW,
    BAR,
    START_KEYWORD,
    TOKEN_KEYWORD,
    COMMENT,
    OPTION,
    BLOCK_COMMENT,
    UNCLOSED_COMMENT,
} Token;

typedef enum { LINE_START, INDENTED_LINE_START, BETWEEN_RUNS, MID_LINE } Position;

typedef struct {
    uint32_t position;
    // Of the current item's text. It decides where runs end, so an edit moves no other run's end.
    uint32_t hash;
} Scanner;

enum { ITEMS_PER_RUN = 32 };

// After `#` or `//`.
static Token line_comment(Cursor *cursor) {
    eat_while(cursor, is_blank);
    bool is_option = eat_text(cursor, "cfg:");
    scan_rest_of_line(cursor);
    return is_option ? OPTION : COMMENT;
}

static Token block_comment(Cursor *cursor) {
    return scan_block_comment(cursor) ? BLOCK_COMMENT : UNCLOSED_COMMENT;
}

static Token punctuation(Cursor *cursor) {
    scan_punctuation(cursor);
    return PUNCTUATION;
}

static Token bracket(Cursor *cursor, bool may_be_label, bool after_space) {
    bool is_square = peek(cursor) == '[';
    advance(cursor);
    accept(cursor);
    Bracketed inside;
    if (!scan_bracketed(cursor, is_square ? ']' : ')', &inside)) return PUNCTUATION;
    if (is_number(&inside) && (after_space || may_be_label)) {
        accept(cursor);
        return may_be_label ? LABEL : WEIGHT;
    }
    if (!is_square || !is_character_set(&inside)) return PUNCTUATION;
    scan_quantifier(cursor);
    return CHARACTER_CLASS;
}

static Token word(Cursor *cursor, bool may_be_label, bool is_head) {
    Token name = is_head ? FIRST_NAME : NAME;
    if (!eat_while(cursor, is_digit) || (peek(cursor) != '.' && peek(cursor) != ')')) {
        scan_name(cursor, is_head);
        return name;
    }
    accept(cursor);
    bool is_point = peek(cursor) == '.';
    advance(cursor);
    bool is_fraction = is_point && eat_while(cursor, is_digit);
    if (is_fraction || may_be_label) accept(cursor);
    return may_be_label && !is_fraction ? LABEL : name;
}

// After `%`.
static Token keyword(Cursor *cursor) {
    if (!is_word(peek(cursor))) return punctuation(cursor);
    accept(cursor);
    bool is_start = peek(cursor) == 's';
    if (!eat_text(cursor, is_start ? "start" : "token") || is_word(peek(cursor))) return PUNCTUATION;
    accept(cursor);
    return is_start ? START_KEYWORD : TOKEN_KEYWORD;
}

// After `\`.
static Token escape(Cursor *cursor) {
    int32_t c = peek(cursor) | ('a' - 'A');
    if (!is_word(peek(cursor)) || (c != 'd' && c != 's' && c != 'w')) return punctuation(cursor);
    accept(cursor);
    advance(cursor);
    if (is_word(peek(cursor))) return PUNCTUATION;
    scan_quantifier(cursor);
    return CHARACTER_CLASS;
}

static Token token_within_line(Cursor *cursor, const bool *valid, bool after_space) {
    int32_t c = peek(cursor);
    if (is_word(c)) return word(cursor, valid[LABEL], valid[FIRST_NAME]);
    if (is_quote(c)) return scan_string(cursor) ? STRING : UNCLOSED_STRING;
    if (c == '(' || c == '[') return bracket(cursor, valid[LABEL], after_space);
    if (valid[ARROW] && may_start_arrow(c)) {
        if (scan_arrow(cursor) != AN_ARROW) return punctuation(cursor);
        accept(cursor);
        return ARROW;
    }
    advance(cursor);
    accept(cursor);
    if (stands_alone(c)) return PUNCTUATION;
    if (c == '|') {
        if (!eat(cursor, '|')) return BAR;
        accept(cursor);
        return PUNCTUATION;
    }
    if (c == '/' && eat(cursor, '*')) return block_comment(cursor);
    if (after_space && (c == '#' || (c == '/' && eat(cursor, '/')))) return line_comment(cursor);
    if (c == '<' && is_word(peek(cursor))) return scan_angle_name(cursor) ? ANGLE_NAME : PUNCTUATION;
    if (c == '%' && valid[START_KEYWORD]) return keyword(cursor);
    if (c == '\\') return escape(cursor);
    if (c == '.' && after_space && eat_while(cursor, is_digit)) {
        accept(cursor);
        return NAME;
    }
    return punctuation(cursor);
}

// Whether a directive comes next, or a head and an arrow.
static bool peek_at_item(Cursor *cursor) {
    static const bool at_item_start[UNCLOSED_COMMENT + 1] = {
        [LABEL] = true, [FIRST_NAME] = true, [START_KEYWORD] = true};
    Token token = token_within_line(cursor, at_item_start, false);
    if (token == LABEL) {
        eat_while(cursor, is_blank);
        if (at_line_end(cursor)) return false;
        token = token_within_line(cursor, at_item_start, false);
    }
    if (token == START_KEYWORD || token == TOKEN_KEYWORD) return true;
    if (token != FIRST_NAME && token != ANGLE_NAME) return false;
    // A name stops halfway into an arrow that touches it.
    if (peek(cursor) == '>') return true;
    while (at_space(cursor) && !at_end(cursor)) advance(cursor);
    return may_start_arrow(peek(cursor)) && scan_arrow(cursor) == AN_ARROW;
}

// A comment, the arrow of the head above, or an empty token that says what the line is.
static Token token_at_line_start(Cursor *cursor, const bool *valid, bool is_indented) {
    Token by_indent = is_indented ? CONTINUATION : ITEM_START;
    int32_t c = peek(cursor);
    if (eat(cursor, '#')) return line_comment(cursor);
    if (eat(cursor, '/')) {
        if (eat(cursor, '/')) return line_comment(cursor);
        return eat(cursor, '*') ? block_comment(cursor) : by_indent;
    }
    if (may_start_arrow(c)) {
        ArrowScan found = scan_arrow(cursor);
        if (found == A_DIVIDER) {
            scan_rest_of_line(cursor);
            return COMMENT;
        }
        if (found == NO_ARROW || !valid[ARROW]) return by_indent;
        accept(cursor);
        return ARROW;
    }
    if (c == ';' || c == '.') {
        advance(cursor);
        eat_while(cursor, is_blank);
        if (at_line_end(cursor) || peek(cursor) == '#' || peek(cursor) == '/') return CONTINUATION;
        if (c == '.') return by_indent;
        scan_rest_of_line(cursor);
        return COMMENT;
    }
    if (c == '|') return CONTINUATION;
    cursor->peeking = true;
    return !is_indented || peek_at_item(cursor) ? ITEM_START : CONTINUATION;
}

// Returns whether there was any.
static bool skip_space(Scanner *scanner, Cursor *cursor) {
    bool skipped = false, on_new_line = false;
    for (; at_space(cursor) && !at_end(cursor); skipped = true) {
        if (is_line_end(peek(cursor))) {
            scanner->position = LINE_START;
            on_new_line = true;
        } else if (on_new_line && peek(cursor) != 0xFEFF) {
            scanner->position = INDENTED_LINE_START;
        }
        cursor->lexer->advance(cursor->lexer, true);
    }
    return skipped;
}

static Token next_token(Scanner *scanner, Cursor *cursor, const bool *valid, bool after_space) {
    if (scanner->position == MID_LINE) return token_within_line(cursor, valid, after_space);
    if (scanner->position == BETWEEN_RUNS) return RUN_START;
    Token token = token_at_line_start(cursor, valid, scanner->position == INDENTED_LINE_START);
    if (token != ITEM_START && token != CONTINUATION) return token;
    if (valid[RUN_START]) return RUN_START;
    bool ends_run = (scanner->hash >> 8) % ITEMS_PER_RUN == 0;
    return token == ITEM_START && ends_run ? RUN_END : token;
}

bool tree_sitter_cfg_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
    Scanner *scanner = payload;
    Cursor cursor = {.lexer = lexer, .peeking = false, .hash = scanner->hash};
    bool after_space = skip_space(scanner, &cursor);
    accept(&cursor);
    if (at_end(&cursor)) {
        lexer->result_symbol = RUN_END;
        return valid[RUN_END] && !valid[RUN_START];
    }
    Token token = next_token(scanner, &cursor, valid, after_space);
    if (token < COMMENT) {
        scanner->position = token == RUN_END ? BETWEEN_RUNS : MID_LINE;
        scanner->hash = token < CONTINUATION ? 0 : cursor.hash;
    }
    lexer->result_symbol = token;
    return true;
}

void *tree_sitter_cfg_external_scanner_create(void) { return ts_calloc(1, sizeof(Scanner)); }

void tree_sitter_cfg_external_scanner_destroy(void *payload) { ts_free(payload); }

unsigned tree_sitter_cfg_external_scanner_serialize(void *payload, char *buffer) {
    memcpy(buffer, payload, sizeof(Scanner));
    return sizeof(Scanner);
}

void tree_sitter_cfg_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
    if (length == sizeof(Scanner)) memcpy(payload, buffer, length);
    else memset(payload, 0, sizeof(Scanner));
}

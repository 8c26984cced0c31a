// The tokens of TLSF that a regular expression cannot describe.

#include "tree_sitter/parser.h"

#include <string.h>

// In the order of `externals` in grammar.js.
enum Token { BLOCK_COMMENT, BIG_LOGIC, BIG_SET, BIG_NUMBER, IGNORED_TEXT, ERROR_SENTINEL };

// Most of these are binary operators too, unless a `[` follows.
static const struct {
  const char *spelling;
  enum Token token;
} BIG_OPERATORS[] = {
    {"&&", BIG_LOGIC}, {"AND", BIG_LOGIC},  {"FORALL", BIG_LOGIC}, {"||", BIG_LOGIC},
    {"OR", BIG_LOGIC}, {"EXISTS", BIG_LOGIC}, {"(+)", BIG_SET},    {"CUP", BIG_SET},
    {"(*)", BIG_SET},  {"CAP", BIG_SET},    {"+", BIG_NUMBER},     {"SUM", BIG_NUMBER},
    {"*", BIG_NUMBER}, {"PROD", BIG_NUMBER},
};

enum { BIG_OPERATOR_COUNT = sizeof BIG_OPERATORS / sizeof BIG_OPERATORS[0] };

static bool is_space(int32_t c) { return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xFEFF; }

static bool eat(TSLexer *lexer, int32_t c) {
  if (lexer->lookahead != c) return false;
  lexer->advance(lexer, false);
  return true;
}

// Starts after `/*`. Comments nest, and one that is not closed runs to the end.
static void eat_block_comment(TSLexer *lexer) {
  for (unsigned depth = 1; depth > 0 && !lexer->eof(lexer);) {
    if (eat(lexer, '/')) {
      if (eat(lexer, '*')) depth++;
    } else if (eat(lexer, '*')) {
      if (eat(lexer, '/')) depth--;
    } else {
      lexer->advance(lexer, false);
    }
  }
}

// Whether the next token starts with this character.
static bool follows(TSLexer *lexer, int32_t c) {
  for (;;) {
    while (is_space(lexer->lookahead)) lexer->advance(lexer, false);
    if (!eat(lexer, '/')) return lexer->lookahead == c;
    if (eat(lexer, '*')) {
      eat_block_comment(lexer);
    } else if (eat(lexer, '/')) {
      while (!lexer->eof(lexer) && lexer->lookahead != '\n') lexer->advance(lexer, false);
    } else {
      return false;
    }
  }
}

static bool at_scenarios(TSLexer *lexer) {
  for (const char *rest = "SCENARIOS"; *rest; rest++) {
    if (!eat(lexer, *rest)) return false;
  }
  return follows(lexer, '{');
}

// No spelling starts with another, so the first that is complete is the one.
static bool scan_big_operator(TSLexer *lexer, const bool *valid) {
  const char *read = "";
  size_t length = 0;
  for (size_t i = 0; i < BIG_OPERATOR_COUNT;) {
    const char *spelling = BIG_OPERATORS[i].spelling;
    if (strncmp(spelling, read, length) != 0 || !eat(lexer, spelling[length])) {
      i++;
      continue;
    }
    read = spelling;
    if (spelling[++length] == '\0') {
      lexer->mark_end(lexer);
      lexer->result_symbol = BIG_OPERATORS[i].token;
      return valid[lexer->result_symbol] && follows(lexer, '[');
    }
  }
  return false;
}

bool tree_sitter_tlsf_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  (void)payload;
  while (is_space(lexer->lookahead)) lexer->advance(lexer, true);
  if (lexer->eof(lexer)) return false;

  bool slash = eat(lexer, '/');
  if (slash && eat(lexer, '*')) {
    eat_block_comment(lexer);
    lexer->result_symbol = BLOCK_COMMENT;
    return true;
  }
  if (slash && lexer->lookahead == '/') return false;

  // During error recovery every token counts as valid.
  if (valid[IGNORED_TEXT] && !valid[ERROR_SENTINEL]) {
    if (!slash && at_scenarios(lexer)) return false;
    while (!lexer->eof(lexer)) lexer->advance(lexer, false);
    lexer->result_symbol = IGNORED_TEXT;
    return true;
  }
  return !slash && scan_big_operator(lexer, valid);
}

// The scanner has no state.

void *tree_sitter_tlsf_external_scanner_create(void) { return NULL; }

void tree_sitter_tlsf_external_scanner_destroy(void *payload) { (void)payload; }

unsigned tree_sitter_tlsf_external_scanner_serialize(void *payload, char *buffer) {
  (void)payload, (void)buffer;
  return 0;
}

void tree_sitter_tlsf_external_scanner_deserialize(void *payload, const char *buffer, unsigned n) {
  (void)payload, (void)buffer, (void)n;
}

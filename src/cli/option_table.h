// Every option once: for parsing, for --help, and for the errors.
#pragma once

#include "cli/options.h"

typedef struct OptionSpec OptionSpec;

// False for a value of the wrong form. A handler may report something more exact first.
typedef bool OptionHandler(Options *options, const OptionSpec *spec, const char *value,
                           Diagnostics *diagnostics);

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order that the table reads
struct OptionSpec {
    const char *name;  // without its dashes
    char letter;       // or 0
    const char *value; // its form; NULL for a switch
    unsigned commands;
    OptionHandler *handle;
    size_t field; // the offset in Options, for the handlers that just store
    const char *help;
    const char *heading; // of the group in --help that starts here
};

#define FOR_COMMAND(command) (1U << (command))

extern const OptionSpec OPTION_SPECS[];
extern const size_t OPTION_SPEC_COUNT;

typedef struct {
    const char *name;
    const char *forms[2], *summaries[2]; // the second may be NULL
    const char *about;
    size_t fewest, most; // operands
    const char *wrong_count;
} CommandSpec;

extern const CommandSpec COMMAND_SPECS[COMMAND_COUNT];

// COMMAND_COUNT for none.
Command command_named(const char *word);
// COMMAND_HELP gives the page for all.
void help_text(Command command, Buffer *out);

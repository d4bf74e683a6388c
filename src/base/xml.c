#include "base/xml.h"

#include <expat.h>
#include <string.h>

#include "base/memory.h"

// The parser reuses its memory, so only a huge tag or a host of different names needs this much.
#define MOST_PARSER_MEMORY (16 * MIB)

static _Thread_local size_t parser_memory;

static void *reallocate(void *memory, size_t size) {
    parser_memory += size;
    return parser_memory <= MOST_PARSER_MEMORY ? realloc(memory, size) : NULL;
}

static void *allocate(size_t size) {
    return reallocate(NULL, size);
}

typedef struct {
    XML_Parser parser;
    const XmlVisitor *visitor;
    const char *member;
    Buffer *why;
    int depth;
    int skipped_depth; // of the element whose contents are being skipped, or 0
    bool has_stopped;
} Reading;

// `cause` is NULL where the visitor has its own.
static void stop(Reading *reading, const char *cause) {
    if (cause && !reading->has_stopped) {
        fail(reading->why, "'%.200s', line %lu: %s", reading->member,
             XML_GetCurrentLineNumber(reading->parser), cause);
    }
    reading->has_stopped = true;
    XML_StopParser(reading->parser, XML_FALSE);
}

static void open_element(void *context, const char *name, const char **attributes) {
    Reading *reading = context;
    if (++reading->depth > MAX_XML_DEPTH) {
        char *cause = string_printf("elements nest deeper than the limit of %d", MAX_XML_DEPTH);
        stop(reading, cause);
        free(cause);
    }
    if (reading->has_stopped || reading->skipped_depth > 0) {
        return;
    }
    const char *gap = strrchr(name, ' ');
    XmlElement element = {gap ? name : "", gap ? gap + 1 : name, attributes,
                          XML_GetCurrentLineNumber(reading->parser)};
    XmlStep step = reading->visitor->open(reading->visitor->context, &element);
    if (step == XML_STOP) {
        stop(reading, NULL);
    } else if (step == XML_SKIP_CONTENTS) {
        reading->skipped_depth = reading->depth;
    }
}

static void close_element(void *context, const char *name) {
    Reading *reading = context;
    if (reading->skipped_depth == 0 && !reading->has_stopped && reading->visitor->close) {
        reading->visitor->close(reading->visitor->context);
    }
    reading->skipped_depth = reading->skipped_depth == reading->depth ? 0 : reading->skipped_depth;
    reading->depth--;
}

static void declare_prefix(void *context, const char *prefix, const char *space) {
    const XmlVisitor *visitor = ((Reading *)context)->visitor;
    if (visitor->declare && prefix && space) {
        visitor->declare(visitor->context, prefix, space);
    }
}

static void refuse_doctype(void *context, const char *name, const char *system_id,
                           const char *public_id, int has_subset) {
    stop(context, "a DOCTYPE is not allowed, since its entities could name other files");
}

static bool parse(Reading *reading, const char *bytes, size_t size, bool is_last) {
    if (XML_Parse(reading->parser, bytes, (int)size, is_last) != XML_STATUS_OK) {
        enum XML_Error error = XML_GetErrorCode(reading->parser);
        char *cause = error == XML_ERROR_NO_MEMORY
                          ? string_printf("its tags need more than the limit of %zu MiB",
                                          MOST_PARSER_MEMORY / MIB)
                          : string_printf("bad XML: %s", XML_ErrorString(error));
        stop(reading, cause);
        free(cause);
    }
    return !reading->has_stopped;
}

static bool take_piece(void *reading, const char *bytes, size_t size) {
    return parse(reading, bytes, size, false);
}

bool xml_read(Archive *archive, const char *member, const XmlVisitor *visitor, Buffer *why) {
    parser_memory = 0;
    Reading reading = {
        XML_ParserCreate_MM(NULL, &(XML_Memory_Handling_Suite){allocate, reallocate, free}, " "),
        visitor, member, .why = why};
    if (!reading.parser) {
        memory_exhausted();
    }
    XML_SetUserData(reading.parser, &reading);
    XML_SetElementHandler(reading.parser, open_element, close_element);
    XML_SetStartNamespaceDeclHandler(reading.parser, declare_prefix);
    XML_SetStartDoctypeDeclHandler(reading.parser, refuse_doctype);
    bool ok =
        archive_stream(archive, member, take_piece, &reading, why) && parse(&reading, "", 0, true);
    XML_ParserFree(reading.parser);
    return ok;
}

bool xml_is_in(const XmlElement *element, const char *space) {
    size_t length = strlen(space);
    return strncmp(element->space, space, length) == 0 && element->space[length] == ' ';
}

const char *xml_attribute(const XmlElement *element, const char *name) {
    for (const char **pair = element->attributes; *pair; pair += 2) {
        if (strcmp(pair[0], name) == 0) {
            return pair[1];
        }
    }
    return NULL;
}

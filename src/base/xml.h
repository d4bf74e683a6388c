// Reads an XML file in an archive, element by element. A document type is refused, so no entity is
// ever expanded or fetched.
#pragma once

#include "base/archive.h"

// man/blendrender-scene.5 states it.
enum { MAX_XML_DEPTH = 64 };

typedef struct {
    const char *space; // the namespace, which ends at a space; empty for none
    const char *name;
    // Names and values in turn, then NULL. A name in a namespace is that, a space and the name.
    const char **attributes;
    size_t line;
} XmlElement;

typedef enum { XML_ENTER, XML_SKIP_CONTENTS, XML_STOP } XmlStep;

typedef struct {
    XmlStep (*open)(void *context, const XmlElement *element);
    // These two may be NULL. `close` is called for each element that was entered, and `declare`
    // before the element that has the prefix.
    void (*close)(void *context);
    void (*declare)(void *context, const char *prefix, const char *space);
    void *context;
} XmlVisitor;

// After XML_STOP it returns false and leaves `why` alone.
bool xml_read(Archive *archive, const char *member, const XmlVisitor *visitor, Buffer *why);

bool xml_is_in(const XmlElement *element, const char *space);
// NULL if the element lacks it.
const char *xml_attribute(const XmlElement *element, const char *name);

/* A growing list. It starts as all zeros, and free(list.items) releases it. */
#ifndef SDPLS_BASE_LIST_H
#define SDPLS_BASE_LIST_H

#include "base/memory.h"

/* The members of a list's struct: struct cell_list { LIST_OF(struct cell); }; */
#define LIST_OF(type)                                                                              \
    type *items; /* NOLINT(bugprone-macro-parentheses): a type */                                  \
    int64_t count, capacity

/* Both return from the calling function if memory runs out, and leave the list as it was. */
#define LIST_RESERVE(list, wanted, what)                                                           \
    do {                                                                                           \
        if ((wanted) > (list)->capacity) {                                                         \
            const int64_t room = (wanted) + (list)->capacity;                                      \
            void *moved = sdpls_reallocate((list)->items, (list)->count, room,                     \
                                           sizeof *(list)->items, (what));                         \
            if (!moved)                                                                            \
                return TRACE(SDPLS_ERROR_MEMORY);                                                  \
            (list)->items = moved;                                                                 \
            (list)->capacity = room;                                                               \
        }                                                                                          \
    } while (0)

#define LIST_APPEND(list, item, what)                                                              \
    do {                                                                                           \
        LIST_RESERVE(list, (list)->count + 1, what);                                               \
        (list)->items[(list)->count++] = (item);                                                   \
    } while (0)

#endif

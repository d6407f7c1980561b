/* What a model gives to unit.c, which makes an FMI 2 or FMI 3 unit of it. */

#include <stdbool.h>
#include <stdint.h>
#include <stddef.h>

enum { OK, WARNING, DISCARD, ERROR, FATAL, END };

typedef enum {
    None, Float32, Float64, Int8, UInt8, Int16, UInt16, Int32, UInt32, Int64, UInt64, Boolean, String, Binary
} Type;

typedef char Text[512];
typedef struct { size_t size; uint8_t bytes[32]; } Block;

/* Where the elements of a variable are. */
typedef struct { Type type; void *address; size_t count; } Place;

typedef struct Instance Instance;
/* Its bytes are the whole state, so it has no pointers. */
typedef struct Model Model;

static void say(Instance *instance, int status, const char *what, double number);

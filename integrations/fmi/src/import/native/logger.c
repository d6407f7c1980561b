/* The logger of FMI 2 takes a format and arguments, as printf does. */

#include <stdarg.h>
#include <stdio.h>

/* The start of `Environment` in callbacks.rs. */
typedef struct {
    void (*log)(void *environment, int status, const char *category, const char *message);
} Environment;

void devs_fmi_logger(void *environment, const char *instance, int status, const char *category,
                     const char *format, ...) {
    char message[4096] = "";
    va_list arguments;
    (void)instance;
    if (!environment || !format) return;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    ((Environment *)environment)->log(environment, status, category, message);
}

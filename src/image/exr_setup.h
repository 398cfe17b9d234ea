/* What reading and writing OpenEXR share. */
#ifndef IMAGE_EXR_SETUP_H
#define IMAGE_EXR_SETUP_H

#include <openexr.h>

static inline void exr_ignore_message(exr_const_context_t exr, exr_result_t code, const char *message) {
    (void)exr;
    (void)code;
    (void)message;
}

/* By default the library prints its errors to stderr. */
static inline exr_context_initializer_t exr_quiet_setup(void *user) {
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.user_data = user;
    setup.error_handler_fn = exr_ignore_message;
    return setup;
}

#endif

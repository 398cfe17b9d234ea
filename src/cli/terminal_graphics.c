/* The escape sequences that put a picture on a terminal. The protocols are described at
 * https://sw.kovidgoyal.net/kitty/graphics-protocol/ and https://iterm2.com/documentation-images.html */
#include "cli/terminal_graphics.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* kitty takes at most 4096 characters of base 64 at a time. */
enum { KITTY_CHUNK_BYTES = 4096 / 4 * 3 };

static bool variable_has(const char *name, const char *part) {
    const char *value = getenv(name);
    return value && *value && strstr(value, part);
}

static bool any_is_set(const char *const *names) {
    while (*names && !variable_has(*names, "")) names++;
    return *names != NULL;
}

PreviewKind graphics_detect(void) {
    /* Multiplexers and editors pass on the variables of the terminal around them, but not its pictures. */
    static const char *const hosts[] = {"TMUX", "STY",          "ZELLIJ",       "ZELLIJ_SESSION_NAME",
                                        "NVIM", "VIM_TERMINAL", "INSIDE_EMACS", NULL};
    /* A terminal that was started from kitty inherits KITTY_WINDOW_ID, and sets one of these. */
    static const char *const other_terminals[] = {
        "TERM_PROGRAM",    "TERMINAL_EMULATOR",   "VTE_VERSION", "XTERM_VERSION",
        "KONSOLE_VERSION", "ALACRITTY_WINDOW_ID", NULL};
    if (any_is_set(hosts) || variable_has("TERM_PROGRAM", "vscode") || variable_has("TERM", "tmux") ||
        variable_has("TERM", "screen"))
        return PREVIEW_BLOCKS;
    if (variable_has("TERM", "kitty") || variable_has("TERM", "ghostty") ||
        variable_has("TERM_PROGRAM", "ghostty"))
        return PREVIEW_KITTY;
    if (variable_has("TERM_PROGRAM", "iTerm") || variable_has("LC_TERMINAL", "iTerm2") ||
        variable_has("TERM_PROGRAM", "WezTerm"))
        return PREVIEW_ITERM2;
    bool is_kitty =
        variable_has("KITTY_WINDOW_ID", "") && variable_has("TERM", "xterm") && !any_is_set(other_terminals);
    return is_kitty ? PREVIEW_KITTY : PREVIEW_BLOCKS;
}

static void write_color(int layer, const unsigned char *pixel, bool follows_another, FILE *out) {
    if (!follows_another || memcmp(pixel - 3, pixel, 3) != 0)
        fprintf(out, "\033[%d;2;%d;%d;%dm", layer, pixel[0], pixel[1], pixel[2]);
}

static void write_blocks(const TerminalImage *thumbnail, FILE *out) {
    enum { FOREGROUND = 38, BACKGROUND = 48 };
    size_t row_size = 3 * (size_t)thumbnail->width;
    for (int y = 0; y < thumbnail->height; y += 2) {
        const unsigned char *upper = thumbnail->pixels + (size_t)y * row_size;
        for (int x = 0; x < thumbnail->width; x++, upper += 3) {
            write_color(FOREGROUND, upper, x > 0, out);
            if (y + 1 < thumbnail->height) write_color(BACKGROUND, upper + row_size, x > 0, out);
            fputs("\xE2\x96\x80", out); /* U+2580, the upper half block */
        }
        fputs("\033[0m\n", out);
    }
}

static void write_base64(const unsigned char *bytes, size_t size, FILE *out) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        size_t count = size - at < 3 ? size - at : 3;
        uint32_t group = 0;
        for (size_t i = 0; i < count; i++) group |= (uint32_t)bytes[at + i] << (16 - 8 * i);
        for (size_t i = 0; i < 4; i++)
            putc_unlocked(i <= count ? digits[group >> (18 - 6 * i) & 63] : '=', out);
    }
}

static void write_kitty(const TerminalImage *thumbnail, const unsigned char *png, size_t size, FILE *out) {
    /* With an id, the picture replaces this process's last one. */
    fprintf(out, "\033_Ga=T,f=100,i=%ld,C=1,", (long)getpid());
    if (!thumbnail->exact) fprintf(out, "c=%d,r=%d,", thumbnail->columns, thumbnail->rows);
    for (size_t at = 0; at < size; at += KITTY_CHUNK_BYTES) {
        bool more = size - at > KITTY_CHUNK_BYTES;
        /* q=2 keeps the terminal from answering. An older kitty wants it in every chunk. */
        fprintf(out, "%sq=2,m=%d;", at > 0 ? "\033_G" : "", more);
        write_base64(png + at, more ? KITTY_CHUNK_BYTES : size - at, out);
        fputs("\033\\", out);
    }
}

static void write_iterm2(const TerminalImage *thumbnail, const unsigned char *png, size_t size, FILE *out) {
    fprintf(out, "\033]1337;File=inline=1;size=%zu;width=%d;height=%d:", size, thumbnail->columns,
            thumbnail->rows);
    write_base64(png, size, out);
    fputc('\a', out);
}

/* From malloc, or NULL. */
static unsigned char *encode_png(const TerminalImage *thumbnail, png_alloc_size_t *size) {
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)thumbnail->width,
                       .height = (png_uint_32)thumbnail->height,
                       .format = PNG_FORMAT_RGB,
                       .flags = PNG_IMAGE_FLAG_FAST};
    /* Deflate adds far less than this to data that it cannot shrink. */
    *size = 4 * ((size_t)image.width + 1) * image.height + 1024;
    unsigned char *png = malloc(*size);
    if (png && png_image_write_to_memory(&image, png, size, 0, thumbnail->pixels, 0, NULL)) return png;
    free(png);
    return NULL;
}

bool graphics_write(PreviewKind kind, const TerminalImage *thumbnail, FILE *out) {
    if (kind == PREVIEW_BLOCKS) {
        write_blocks(thumbnail, out);
        return true;
    }
    png_alloc_size_t size;
    unsigned char *png = encode_png(thumbnail, &size);
    if (!png) return false;
    /* Terminals differ in where a picture leaves the cursor, so make room first, and save and restore it. */
    for (int row = 0; row < thumbnail->rows; row++) fputc('\n', out);
    fprintf(out, "\033[%dA\0337", thumbnail->rows);
    (kind == PREVIEW_KITTY ? write_kitty : write_iterm2)(thumbnail, png, size, out);
    fprintf(out, "\0338\033[%dB", thumbnail->rows);
    free(png);
    return true;
}

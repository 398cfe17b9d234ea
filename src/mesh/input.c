/* A file read a part at a time, as lines or as bytes. */
#include "mesh/input.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

/* A piece, and what is parsed from it, should stay in a core's own cache. */
enum { PIECE_BYTES = 1 << 18, WINDOW_BYTES = 1 << 16, HEAD_BYTES = 1024 };

bool input_open(Input *input, Context *context, const char *path, Span span, Fault *fault) {
    *input = (Input){.context = context};
    input->descriptor = file_open(context, path, &input->size);
    if (input->descriptor >= 0) return true;
    FileData whole;
    if (!file_read(context, path, span, &whole)) return fault_set(fault, FAULT_QUIET);
    input->whole = whole;
    input->size = whole.size;
    return true;
}

void input_close(Input *input) {
    if (input->descriptor >= 0) close(input->descriptor);
    free(input->whole.bytes);
    free(input->window);
}

bool input_copy(const Input *input, size_t offset, void *to, size_t size, Fault *fault) {
    if (context_cancelled(input->context)) return fault_set(fault, FAULT_QUIET);
    if (input->descriptor < 0) {
        memcpy(to, input->whole.bytes + offset, size);
        return true;
    }
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(input->descriptor, (char *)to + done, size - done, (off_t)(offset + done));
        if (got < 0 && errno == EINTR) continue;
        if (got <= 0)
            return fault_at(fault, 0, "cannot read byte %zu: %s", offset + done,
                            got < 0 ? strerror(errno) : "the file has shrunk");
        done += (size_t)got;
    }
    return true;
}

bool input_read_whole(Input *input, Fault *fault) {
    if (input->descriptor < 0) return true;
    input->whole = (FileData){calloc(input->size + FILE_PADDING, 1), input->size};
    if (!input->whole.bytes) return fault_memory(fault);
    if (!input_copy(input, 0, input->whole.bytes, input->size, fault)) return false;
    close(input->descriptor);
    input->descriptor = -1;
    return true;
}

bool input_to_utf8(Input *input, Fault *fault) {
    char head[HEAD_BYTES];
    size_t size = input->size < sizeof head ? input->size : sizeof head;
    if (!input_copy(input, 0, head, size, fault)) return false;
    if (!text_is_wide(head, size)) return true;
    if (!input_read_whole(input, fault)) return false;
    if (!text_normalize(&input->whole)) return fault_memory(fault);
    input->size = input->whole.size;
    return true;
}

static bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

/* The length of the whole lines in `text`. The last byte is only looked at, as it may be half of a \r\n. */
static size_t whole_lines(const char *text, size_t size) {
    for (size_t end = size - 1; end > 0; end--) {
        if (!is_line_end(text[end - 1]) || text[end] == '\n') continue;
        size_t last = end - 1;
        while (last > 0 && (unsigned char)text[last] <= ' ') last--;
        if (text[last] != '\\') return end;
        end = last + 1;
    }
    return 0;
}

bool input_lines(Input *input, Piece *piece, Fault *fault) {
    size_t left = input_left(input), length = 0;
    for (size_t size = PIECE_BYTES; length == 0; size *= 2) {
        if (size > left) size = left;
        size_t room = size + 1 + FILE_PADDING;
        if (room > piece->capacity && !array_grow(&piece->text.bytes, &piece->capacity, room, 1))
            return fault_memory(fault);
        if (!input_copy(input, input->offset, piece->text.bytes, size, fault)) return false;
        length = size == left ? size : whole_lines(piece->text.bytes, size);
        if (size == left) break;
    }
    input->offset += length;
    piece->text.size = length;
    return true;
}

bool input_normalize(Piece *piece, Fault *fault) {
    FileData *text = &piece->text;
    /* Some programs end a file as they would a C string, or as DOS did. */
    if (text->size > 0 && (text->bytes[text->size - 1] == '\0' || text->bytes[text->size - 1] == '\x1A'))
        text->size--;
    piece->unended = text->size == 0 || !is_line_end(text->bytes[text->size - 1]);
    if (piece->unended) text->bytes[text->size++] = '\n';
    memset(text->bytes + text->size, 0, FILE_PADDING);
    uintptr_t before = (uintptr_t)text->bytes;
    if (!text_normalize(text)) return fault_memory(fault);
    if ((uintptr_t)text->bytes != before) piece->capacity = text->size + FILE_PADDING;
    /* Binary data that passed for wide text may have lost its last line end. */
    if (text->size == 0) text->size = 1;
    text->bytes[text->size - 1] = '\n';
    return true;
}

static bool move_window(Input *input, Fault *fault) {
    if (!input->window) input->window = malloc(WINDOW_BYTES);
    if (!input->window) return fault_memory(fault);
    size_t size = input_left(input) < WINDOW_BYTES ? input_left(input) : WINDOW_BYTES;
    input->window_start = input->offset;
    input->window_end = input->offset + size;
    return input_copy(input, input->offset, input->window, size, fault);
}

const unsigned char *input_take(Input *input, size_t size, Fault *fault) {
    if (input->offset < input->window_start || input->offset + size > input->window_end)
        if (size > input_left(input) || !move_window(input, fault)) return NULL;
    const unsigned char *bytes = input->window + (input->offset - input->window_start);
    input->offset += size;
    return bytes;
}

size_t scalar_size(Scalar type) {
    static const unsigned char sizes[] = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 0};
    return sizes[type];
}

/* The compiler makes one load of this. */
static uint32_t word_at(const unsigned char *b, bool big_endian) {
    uint32_t word = b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
    return big_endian ? __builtin_bswap32(word) : word;
}

static uint64_t long_word_at(const unsigned char *bytes, bool big_endian) {
    uint64_t first = word_at(bytes, big_endian), second = word_at(bytes + 4, big_endian);
    return big_endian ? first << 32 | second : second << 32 | first;
}

double scalar_decode(const unsigned char *bytes, Scalar type, bool big_endian) {
    union {
        uint32_t word;
        uint64_t long_word;
        float single;
        double number;
    } bits;
    switch (type) {
    case SCALAR_INT8: return (int8_t)bytes[0];
    case SCALAR_UINT8: return bytes[0];
    case SCALAR_INT16: return (int16_t)(bytes[big_endian] | bytes[!big_endian] << 8);
    case SCALAR_UINT16: return bytes[big_endian] | bytes[!big_endian] << 8;
    case SCALAR_INT32: return (int32_t)word_at(bytes, big_endian);
    case SCALAR_UINT32: return word_at(bytes, big_endian);
    case SCALAR_INT64: return (double)(int64_t)long_word_at(bytes, big_endian);
    case SCALAR_UINT64: return (double)long_word_at(bytes, big_endian);
    case SCALAR_FLOAT32: bits.word = word_at(bytes, big_endian); return bits.single;
    default: bits.long_word = long_word_at(bytes, big_endian); return bits.number;
    }
}

/* Enough of a runtime for program.rl, on a target for which no Rust library is at hand. It follows the
 * layouts of abi/src, and its copying collector finds its roots through the real stack maps. */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef uint64_t Word;

typedef struct {
    Word *heap_next, *heap_limit, *exit_frame, continuation, *computed, *globals, tail_function, tail_boxed;
    Word nursery_start, nursery_size, remembered_next, remembered_end, scratch;
} Registers;

typedef struct {
    Word start;
    uint32_t length, position, safepoints_start, safepoints_end, calls_end;
} Function;

typedef struct {
    Word descriptor, descriptor_length, *entries, *partial_entries, partial_entry_count;
    Function *functions;
    Word function_count;
    uint32_t *safepoints;
    Word *initializers;
    void *apply;
} Image;

typedef struct {
    Word value, unwound;
} Exit;

Exit enter(Registers *registers, Word closure, Word argument, void *apply, Word *catch, Word *stack);
_Noreturn void unwind(Word catch);

enum { SPACE_WORDS = 1 << 22, STACK_WORDS = 1 << 22, ALLOWANCE_WORDS = 1 << 12, BINDINGS = 8, RAW = 4, TEXT = 8 };

static Word spaces[2][SPACE_WORDS], computed[BINDINGS], catch;
static _Alignas(16) Word stack[STACK_WORDS];
static int collections;
static const Image *image;

static Word words_after(Word header) { return header & RAW ? ((header >> 4) + 7) / 8 : header >> 32; }

static void forward(Registers *registers, Word *slot) {
    Word *from = spaces[(collections + 1) % 2], *object = (Word *)*slot;
    if (*slot & 1 || object < from || object >= from + SPACE_WORDS) return;
    if (*object & 1) {
        Word size = 1 + words_after(*object);
        *object = (Word)memcpy(registers->heap_next, object, size * sizeof(Word));
        registers->heap_next += size;
    }
    *slot = *object;
}

static void forward_frame(Registers *registers, char *frame, Word resume) {
    for (const Function *function = image->functions; function < image->functions + image->function_count; function++) {
        if (resume - function->start > function->length) continue;
        const uint32_t *end = image->safepoints + function->safepoints_end, *roots = NULL;
        for (const uint32_t *point = image->safepoints + function->safepoints_start; point < end; point += 2 + point[1]) {
            if (point[1]) roots = point;
            for (uint32_t root = 0; function->start + point[0] == resume && root < roots[1]; root++)
                forward(registers, (Word *)(frame - roots[2 + root]));
        }
    }
}

/* Only compiled code's own allocations collect, so the other functions need not root their arguments. */
static Word *bump(Registers *registers, Word words) { return (registers->heap_next += words) - words; }

Word *rpcc_allocate(Registers *registers, Word bytes) {
    Word *old_end = registers->heap_next, *old = spaces[collections % 2], *new = spaces[++collections % 2];
    registers->heap_next = new;
    for (Word *frame = registers->exit_frame; frame[0]; frame = (Word *)frame[0])
        forward_frame(registers, (char *)frame[0], frame[1]);
    for (int slot = 0; slot < BINDINGS; slot++) forward(registers, &computed[slot]);
    for (Word *object = new; object < registers->heap_next; object += 1 + words_after(*object))
        for (Word field = *object >> 4 & 0x3fff; !(*object & RAW) && field < words_after(*object); field++)
            forward(registers, &object[1 + field]);
    memset(old, 0xdb, (old_end - old) * sizeof(Word));
    registers->heap_limit = registers->heap_next + (registers->heap_next - new) + ALLOWANCE_WORDS;
    return bump(registers, bytes / sizeof(Word));
}

Word *rpcc_partial(Registers *registers, Word *function, Word argument, Word boxed) {
    int32_t arity = (int32_t)function[2] - 1;
    Word header = 4UL << 32 | (boxed ? 2 : 3) << 4 | 1, info = 0xffffffffUL << 32 | arity;
    Word object[] = {header, image->partial_entries[arity - 1], info, argument, (Word)function};
    return memcpy(bump(registers, 5), object, sizeof object);
}

Word *rpcc_int_to_string(Registers *registers, Word position, int64_t number) {
    Word *string = bump(registers, 4);
    *string = (Word)sprintf((char *)(string + 1), "%" PRId64, number) << 4 | TEXT | RAW | 1;
    return string;
}

static Word write_line(FILE *stream, const Word *string) {
    fprintf(stream, "%.*s\n", (int)(*string >> 4), (const char *)(string + 1));
    return 0;
}

Word rpcc_println(Registers *registers, Word position, const Word *string) { return write_line(stdout, string); }

Word rpcc_fail(Registers *registers, const Word *message, Word position) {
    write_line(stderr, message);
    unwind(catch);
}

/* No reference is ever watched here, no object is young, and the server is never started. */
Word rpcc_remember(void) { abort(); }
Word rpcc_ref_get(void) { abort(); }
Word rpcc_ref_set(void) { abort(); }
Word rpcc_remote(void) { abort(); }
Word rpcc_server_main(void) { abort(); }

int rpcc_client_main(int count, char **arguments, const Image *tables) {
    Registers registers = {spaces[0], spaces[0] + ALLOWANCE_WORDS, .continuation = 1, .computed = computed};
    image = tables;
    Exit exit = enter(&registers, image->initializers[0], 0, image->apply, &catch, stack + STACK_WORDS);
    return collections < 5 ? 2 : exit.unwound;
}

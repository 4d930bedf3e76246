// Puts a file into the program as a constant array that ends in a NUL. C11 cannot, but the
// assembler can. The path is from the top of the source tree, and the Makefile must name the file
// as something that the object depends on.
#ifndef BASE_SYSTEM_EMBED_H
#define BASE_SYSTEM_EMBED_H

#define EMBEDDED_BYTES(name, path) ".globl " #name "\n" #name ":\n.incbin \"" path "\"\n.byte 0\n"

#ifdef _WIN32
#define EMBED(name, path) __asm__(".section .rdata,\"dr\"\n" EMBEDDED_BYTES(name, path) ".text\n")
#else
#define EMBED(name, path)                                                                          \
    __asm__(".pushsection .rodata\n.hidden " #name "\n" EMBEDDED_BYTES(name, path) ".popsection"   \
                                                                                   "\n")
#endif

#endif

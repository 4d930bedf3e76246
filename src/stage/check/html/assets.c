#include "stage/check/html/assets.h"

// C11 cannot embed a file, but the assembler can. The path is from the top of the source tree.
#define EMBED(name, path)                                                                          \
    __asm__(".pushsection .rodata\n"                                                               \
            ".globl " #name "\n"                                                                   \
            ".hidden " #name "\n" #name ":\n"                                                      \
            ".incbin \"" path "\"\n"                                                               \
            ".byte 0\n"                                                                            \
            ".popsection\n")

EMBED(html_report_css, "src/stage/check/html/report.css");
EMBED(html_report_js, "src/stage/check/html/report.js");

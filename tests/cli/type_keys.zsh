#!/usr/bin/env zsh
# type_keys.zsh SHELL <LINES: starts a shell on a terminal, has it read the file `startup`, and
# types each line once it has prompted for one. Keys that came sooner would not be completed.
zmodload zsh/zpty
zpty shell $1
zpty -w shell 'source ./startup; PS1=rea"dy:"'
while IFS= read -r line; do
    zpty -r shell screen '*ready:'
    print -r -- $screen
    zpty -w shell $line
done
zpty -r shell
true

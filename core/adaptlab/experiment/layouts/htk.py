"""HTK's master label files, at the level of words."""

from adaptlab.base.errors import Faults
from adaptlab.experiment.layouts.files import Tree, label_words, lines_of
from adaptlab.experiment.manifest import Utterance


def read(tree: Tree, faults: Faults, notes: list[str]) -> list[Utterance]:
    rows: list[Utterance] = []
    for mlf in tree.ending_in(".mlf"):
        name, first, labels = "", 0, list[str]()
        for number, line in lines_of(mlf):
            if line.upper() == "#!MLF!#":
                continue
            if not name:
                name, first, labels = line.strip('"').rpartition(".")[0], number, []
                if not (name and line[0] == line[-1] == '"'):
                    faults.add(
                        "a label file's name is missing",
                        'Write it like "*/one.lab", on a line of its own.',
                        mlf,
                        number,
                    )
                    return rows
            elif line != ".":
                labels.append(line.strip('"').replace("\\", ""))
            else:
                if audio := tree.find_audio(name, faults, mlf, first):
                    role = tree.role_of(mlf, audio.parent)
                    rows.append(
                        Utterance(audio, tree.speaker_of(audio), role, label_words(labels), first, listed_in=mlf)
                    )
                name = ""
        if name:
            faults.add("these labels never end", "End them with a line that holds only a full stop.", mlf, first)
    return rows

"""How long a student waits in each lesson, on its sample. The target is 5 s.

python benchmarks/lessons.py
"""

from driver import WINDOW, take_lesson

from adaptlab.lessons.lesson_file import read_lesson, shipped_lessons

if __name__ == "__main__":
    print("| lesson | longest wait for a question | for an explanation |\n|---|---|---|")
    for lesson in map(read_lesson, shipped_lessons()):
        asking, explaining = zip(*take_lesson(lesson), strict=True)
        print(f"| {lesson.title} | {max(asking):.1f} s | {max(explaining):.1f} s |", flush=True)
    WINDOW.close()

# SPDX-License-Identifier: GPL-2.0
"""A Qt program that is red, and prints what the finger does."""
from PyQt5.QtWidgets import QApplication, QWidget


class Window(QWidget):
    def mousePressEvent(self, event):
        print("down", event.x(), event.y(), flush=True)

    def mouseMoveEvent(self, event):
        print("move", event.x(), event.y(), flush=True)

    def mouseReleaseEvent(self, event):
        print("up", event.x(), event.y(), flush=True)


application = QApplication([])
window = Window(styleSheet="background: red")
window.showFullScreen()
application.exec()

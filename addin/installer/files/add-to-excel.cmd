@rem For the zip: close Excel, and double-click this file. Do so again if you move the folder.
@call "%~dp0cablerel.cmd" addin install
@pause

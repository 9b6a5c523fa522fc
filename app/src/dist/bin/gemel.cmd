@echo off
rem Runs Gemel on a Java runtime, 17 or later: that of GEMEL_JAVA_HOME, of JAVA_HOME, or on the PATH.
rem GEMEL_JAVA_OPTS adds options for the JVM; GEMEL_CLASSPATH adds jars.
setlocal
set "RUNTIME=java"
if defined JAVA_HOME set "RUNTIME=%JAVA_HOME%\bin\java.exe"
if defined GEMEL_JAVA_HOME set "RUNTIME=%GEMEL_JAVA_HOME%\bin\java.exe"
"%RUNTIME%" --enable-native-access=ALL-UNNAMED -version >nul 2>&1
if errorlevel 1 (
  echo error: no Java 17 or later was found; install one, or set GEMEL_JAVA_HOME 1>&2
  exit /b 1
)
set "JARS=%~dp0..\lib\gemel.jar"
if defined GEMEL_CLASSPATH set "JARS=%JARS%;%GEMEL_CLASSPATH%"
"%RUNTIME%" --add-exports=java.base/jdk.internal.vm=ALL-UNNAMED --enable-native-access=ALL-UNNAMED %GEMEL_JAVA_OPTS% -cp "%JARS%" dev.gemel.app.Gemel %*
exit /b %errorlevel%

<?xml version="1.0" encoding="UTF-8"?>
<!-- Build and run it with: mvn -q compile exec:java -->
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>model</groupId>
  <artifactId>model</artifactId>
  <version>1.0-SNAPSHOT</version>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <gemel.version>GEMEL_VERSION</gemel.version>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.0</version>
        <configuration>
          <mainClass>model.Clinic</mainClass>
          <classpathScope>compile</classpathScope>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <!-- Gemel comes from lib/gemel.jar. Delete that to use the one that `mvn install` put into your repository. -->
  <profiles>
    <profile>
      <id>gemel-in-lib</id>
      <activation>
        <file>
          <exists>${basedir}/lib/gemel.jar</exists>
        </file>
      </activation>
      <dependencies>
        <dependency>
          <groupId>dev.gemel</groupId>
          <artifactId>twin</artifactId>
          <version>${gemel.version}</version>
          <scope>system</scope>
          <systemPath>${project.basedir}/lib/gemel.jar</systemPath>
        </dependency>
      </dependencies>
    </profile>
    <profile>
      <id>gemel-installed</id>
      <activation>
        <file>
          <missing>${basedir}/lib/gemel.jar</missing>
        </file>
      </activation>
      <dependencies>
        <dependency>
          <groupId>dev.gemel</groupId>
          <artifactId>twin</artifactId>
          <version>${gemel.version}</version>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>

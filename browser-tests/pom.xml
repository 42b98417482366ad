<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.backchain</groupId>
    <artifactId>backchain-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>backchain-browser-tests</artifactId>
  <description>Runs the packaged jar, and uses its reports and its live view in Chromium.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <chromium>/usr/bin/chromium</chromium>
  </properties>

  <dependencies>
    <!-- So that the jar is built first. -->
    <dependency>
      <groupId>dev.backchain</groupId>
      <artifactId>backchain</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.microsoft.playwright</groupId>
      <artifactId>playwright</artifactId>
      <version>1.64.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <systemPropertyVariables>
            <backchain.root>${project.basedir}/..</backchain.root>
            <chromium>${chromium}</chromium>
          </systemPropertyVariables>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>

package dev.gemel.app;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses GEMEL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.gemel");

  @Test
  void importsRunOneWay() {
    List<String> modules =
        Stream.of("des", "inference", "twin", "connectors", "app")
            .map(name -> "dev.gemel." + name + "..")
            .toList();
    for (int i = 1; i < modules.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage(modules.get(i - 1))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(modules.subList(i, modules.size()).toArray(String[]::new))
          .check(GEMEL);
    }
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.gemel.(**)").should().beFreeOfCycles().check(GEMEL);
  }

  @Test
  void inferenceKnowsNothingOfQueues() {
    noClasses()
        .that()
        .resideInAPackage("dev.gemel.inference..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.gemel.des.flow", "dev.gemel.des.kernel", "dev.gemel.des.statistics")
        .check(GEMEL);
  }

  @Test
  void theTwinDoesNoInputOrOutput() {
    noClasses()
        .that()
        .resideInAPackage("dev.gemel.twin..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.io..", "java.nio..", "java.net..")
        .check(GEMEL);
  }
}

package dev.gemel.connectors.internal.table;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** Reads a Parquet file's columns of single values. Lists and maps are passed over. */
final class ParquetFile implements TreeSource.Trees {
  private final ParquetFileReader file;
  private final MessageType columns;
  private final ParquetValues values;
  private @Nullable RecordReader<Group> rowGroup;
  private long left;

  private ParquetFile(ParquetFileReader file) {
    this.file = file;
    MessageType schema = file.getFileMetaData().getSchema();
    columns = new MessageType(schema.getName(), singleFields(schema));
    values = new ParquetValues(file.getFileMetaData().getKeyValueMetaData());
    file.setRequestedSchema(columns);
  }

  static boolean recognises(byte[] head) {
    return Arrays.equals(head, "PAR1".getBytes(StandardCharsets.US_ASCII));
  }

  /** The format has its index at the end, so a pipe or a packed file is copied first. */
  static RowSource open(InputStream bytes, String name, RecordParser records) throws IOException {
    String damaged =
        name
            + ": this Parquet file is damaged, or its codec is not snappy, gzip, zstd or lz4_raw;"
            + " copy it again, or write it with one of those";
    Path copy = Files.createTempFile("gemel", ".parquet");
    ParquetFileReader file = null;
    try (bytes) {
      Files.copy(bytes, copy, StandardCopyOption.REPLACE_EXISTING);
      ParquetFileReader opened =
          ParquetFileReader.open(
              new LocalInputFile(copy),
              ParquetReadOptions.builder(new PlainParquetConfiguration())
                  .withCodecFactory(new ParquetCodecs())
                  .usePageChecksumVerification()
                  .build());
      file = opened;
      return new TreeSource(new ParquetFile(opened), () -> discard(opened, copy), records, damaged);
    } catch (IOException | RuntimeException e) {
      discard(file, copy);
      throw new BadInputException(damaged);
    }
  }

  private static void discard(@Nullable ParquetFileReader file, Path copy) throws IOException {
    if (file != null) {
      file.close();
    }
    Files.delete(copy);
  }

  private static List<Type> singleFields(GroupType group) {
    List<Type> fields = new ArrayList<>();
    for (Type field : group.getFields()) {
      if (field.isRepetition(Type.Repetition.REPEATED)) {
        continue;
      }
      if (field.isPrimitive()) {
        fields.add(field);
      } else {
        List<Type> inner = singleFields(field.asGroupType());
        if (!inner.isEmpty()) {
          fields.add(field.asGroupType().withNewFields(inner));
        }
      }
    }
    return fields;
  }

  @Override
  public @Nullable JsonNode next() throws IOException {
    while (rowGroup == null || left <= 0) {
      PageReadStore pages = file.readNextRowGroup();
      if (pages == null) {
        return null;
      }
      left = pages.getRowCount();
      rowGroup =
          new ColumnIOFactory(file.getFileMetaData().getCreatedBy())
              .getColumnIO(columns)
              .getRecordReader(pages, new GroupRecordConverter(columns));
    }
    left--;
    ObjectNode row = JsonTrees.NODES.objectNode();
    flatten(columns, rowGroup.read(), "", row);
    return row;
  }

  /** A missing value is an empty cell, so that every row names all columns. */
  private void flatten(GroupType type, @Nullable Group group, String prefix, ObjectNode row) {
    for (int i = 0; i < type.getFieldCount(); i++) {
      Type field = type.getType(i);
      String name = prefix + field.getName();
      Group holder = group != null && group.getFieldRepetitionCount(i) > 0 ? group : null;
      if (field.isPrimitive()) {
        row.put(name, holder == null ? "" : values.text(name, holder, i));
      } else {
        flatten(
            field.asGroupType(), holder == null ? null : holder.getGroup(i, 0), name + ".", row);
      }
    }
  }
}

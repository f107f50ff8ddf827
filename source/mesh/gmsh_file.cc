// Gmsh's library runs any file that it doesn't recognise as a script, and trusts the counts in a
// damaged one. So it gets only a checked copy, under no name, in a process of its own.

#include <noes/base/detail/text.h>
#include <noes/base/errors.h>
#include <noes/mesh/detail/gmsh_file.h>
#include <noes/mesh/detail/isolated.h>
#include <noes/mesh/detail/su2_file.h>

#include <deal.II/base/mpi.h>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

#include <unistd.h>

#include <sstream>

namespace noes::internal
{
  namespace
  {
    constexpr std::size_t mebibyte = 1 << 20;
    constexpr std::size_t max_file_size = 1024 * mebibyte;

    /// Several times what Gmsh needs for a valid file: it reads some 30 MB a second, and holds
    /// about ten bytes for each byte of a text file.
    ResourceLimits limits_for(const std::size_t file_size)
    {
      return {static_cast<unsigned int>(3 + file_size / mebibyte), 512 * mebibyte + 64 * file_size};
    }

    /// Splitting a curved tetrahedron gives hundreds of nodes, so the file's size says little about
    /// what follows Gmsh's reading. But by then the counts are true.
    ResourceLimits limits_after_reading(const std::size_t file_size)
    {
      return {100 * limits_for(file_size).cpu_seconds,
              static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE)};
    }

    const std::string magic = "$MeshFormat";

    struct Format
    {
      std::string version;
      bool is_binary = false;
    };

    /// No version if `content` does not start as a mesh file does.
    Format format_of(const std::string &content)
    {
      constexpr std::size_t header_size = 100;
      std::istringstream header(content.substr(0, header_size));
      std::string section, version, type;
      header >> section >> version >> type;
      if (content.compare(0, magic.size(), magic) != 0 || section != magic)
        return {};
      return {version, type == "1"};
    }

    /// Text with no blank lines, no space round a line, and no leading comments.
    std::string clean_text(const std::string &bytes)
    {
      std::istringstream lines(decode_text(bytes));
      std::string text;
      bool in_nodes = false, in_comments = false;
      std::size_t line_number = 0;
      for (std::string line; std::getline(lines, line);)
      {
        ++line_number;
        line = trim(line);
        in_comments = in_comments || line == "$Comments";
        if (in_comments || line.empty())
        {
          in_comments = in_comments && line != "$EndComments";
          continue;
        }
        if (line[0] == '$')
          in_nodes = line == "$Nodes";
        if (in_nodes && line.find(',') != std::string::npos)
          throw InputError("line " + std::to_string(line_number) +
                           " has a decimal comma; write numbers with a point");
        text.append(line).push_back('\n');
      }
      return text;
    }

    std::string checked_content(std::string bytes, const bool is_named_su2, const unsigned int dim)
    {
      constexpr std::size_t room_for_comments = 1U << 16U;
      const std::string start = decode_text(bytes.substr(0, room_for_comments));
      if (is_su2_mesh(start) || (is_named_su2 && start.find(magic) == std::string::npos))
        return su2_as_gmsh(decode_text(bytes), dim);
      if (!format_of(bytes).is_binary)
        bytes = clean_text(bytes);
      const std::string version = format_of(bytes).version;
      if (version.empty())
        throw InputError("this is no Gmsh mesh, which starts with $MeshFormat; for a .geo file, "
                         "run gmsh on it first");
      if (version[0] != '2' && version[0] != '4')
        throw InputError("the format's version is " + quote(version) + "; save it as 4.1 or 2.2");
      if (bytes.find("$EndElements") == std::string::npos)
        throw InputError("the file ends before $EndElements; it is cut short or has no cells");
      return bytes;
    }

    /// An error message, or an empty one and the mesh.
    std::string load_and_pack(const std::string &content, const unsigned int dim,
                              const unsigned int highest_order)
    {
      std::string error;
      GmshMesh mesh;
      bool is_read = false;
      try
      {
        mesh = load_with_gmsh(make_nameless_file(content), dim, highest_order,
                              format_of(content).version[0] == '2',
                              [&]
                              {
                                is_read = true;
                                set_limits(limits_after_reading(content.size()));
                              });
      }
      catch (const std::bad_alloc &)
      {
        if (!is_read)
          throw;
        error = "its cells do not fit into this machine's memory";
      }
      catch (const InputError &refusal)
      {
        error = refusal.what();
      }
      std::ostringstream bytes;
      boost::archive::binary_oarchive(bytes) << error << mesh;
      return bytes.str();
    }

    void broadcast(std::string &bytes, MPI_Comm communicator)
    {
      std::uint64_t size = bytes.size();
      MPI_Bcast(&size, 1, MPI_UINT64_T, 0, communicator);
      bytes.resize(size);
      for (std::size_t done = 0; done < size; done += max_file_size)
        MPI_Bcast(bytes.data() + done, static_cast<int>(std::min(size - done, max_file_size)),
                  MPI_CHAR, 0, communicator);
    }
  } // namespace

  GmshMesh read_gmsh_file(MPI_Comm communicator, const std::string &file, const unsigned int dim,
                          const unsigned int highest_order)
  {
    std::string bytes;
    const auto load = [&]
    {
      if (dealii::Utilities::MPI::this_mpi_process(communicator) != 0)
        return;
      bytes = read_file(file, max_file_size);
      try
      {
        const std::string content = checked_content(
            std::move(bytes), fold_name(std::filesystem::path(file).extension()) == ".su2", dim);
        auto packed = run_isolated([&] { return load_and_pack(content, dim, highest_order); },
                                   limits_for(content.size()));
        if (!packed)
          throw InputError("the file is damaged: Gmsh fails on it");
        bytes = std::move(*packed);
      }
      catch (const InputError &error)
      {
        throw InputError(file + ": " + error.what());
      }
    };
    collectively(communicator, load);
    broadcast(bytes, communicator);

    std::string error;
    GmshMesh mesh;
    std::istringstream stream(bytes);
    boost::archive::binary_iarchive(stream) >> error >> mesh;
    if (!error.empty())
      throw InputError(file + ": " + error);
    return mesh;
  }
} // namespace noes::internal
